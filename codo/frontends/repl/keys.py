"""The keys that differ from prompt_toolkit's own."""

from collections.abc import Callable

from prompt_toolkit.application import get_app
from prompt_toolkit.completion import CompleteEvent
from prompt_toolkit.enums import DEFAULT_BUFFER
from prompt_toolkit.filters import Condition, has_completions, has_focus
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent

from codo.frontends.repl.context import context_of, needs_more

INDENT = "    "


def bindings(wait_for_language: Callable[[], object]) -> KeyBindings:
    keys, editing = KeyBindings(), has_focus(DEFAULT_BUFFER)

    @Condition
    def in_indent() -> bool:
        before = get_app().current_buffer.document.current_line_before_cursor
        return not before.strip() and bool(before or get_app().current_buffer.text)

    @keys.add("enter", filter=editing)
    def enter(event: KeyPressEvent) -> None:
        """Run the input if it is whole and the cursor is on its last line, and else start a new line."""
        buffer, document = event.current_buffer, event.current_buffer.document
        if buffer.complete_state and buffer.complete_state.current_completion:
            buffer.complete_state = None
            return
        wait_for_language()
        gave_up = document.line_count > 2 and not "".join(document.lines[-2:]).strip()
        gave_up = gave_up and not event.key_processor.input_queue  # blank lines in a paste mean nothing
        at_end = document.on_last_line or not document.text_after_cursor.strip()
        if at_end and (gave_up or not needs_more(document.text)):
            buffer.text = document.text.rstrip()
            buffer.validate_and_handle()
        else:
            buffer.insert_text("\n" + INDENT * len(context_of(document.text_before_cursor).brackets))

    @keys.add("escape", "enter", filter=editing)
    def run_now(event: KeyPressEvent) -> None:
        event.current_buffer.validate_and_handle()

    @keys.add("tab", filter=editing & ~in_indent & ~has_completions)
    def complete(event: KeyPressEvent) -> None:
        """A sole completion goes in at once. prompt_toolkit would drop it if the next key came first."""
        buffer = event.current_buffer
        found = list(buffer.completer.get_completions(buffer.document, CompleteEvent(completion_requested=True)))
        if len(found) == 1:
            buffer.apply_completion(found[0])
        else:
            buffer.start_completion(insert_common_part=True)

    @keys.add("tab", filter=editing & in_indent)
    def indent(event: KeyPressEvent) -> None:
        event.current_buffer.insert_text(INDENT)

    def close(event: KeyPressEvent) -> None:
        buffer = event.current_buffer
        if buffer.document.current_line_before_cursor.endswith(INDENT):
            buffer.delete_before_cursor(len(INDENT))
        buffer.insert_text(event.data)

    for closer in ")]}":
        keys.add(closer, filter=editing & in_indent)(close)
    return keys
