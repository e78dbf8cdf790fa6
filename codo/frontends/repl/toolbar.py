"""The forms of the call that the cursor is in, with the argument in hand marked."""

import re

from prompt_toolkit.formatted_text import StyleAndTextTuples

from codo.frontends.repl.context import Bracket, context_of, is_command
from codo.frontends.repl.workspace import Workspace
from codo.language.builtins import BUILTINS
from codo.language.scope import Function
from codo.syntax.tokens import plain_name


def forms_at(text: str, workspace: Workspace) -> StyleAndTextTuples:
    """A line for each form of the innermost call that is open at the end of the text."""
    call = None if is_command(text) else context_of(text).call
    if call is None:
        return []
    own, builtin = workspace.session.names.get(plain_name(call.function)), BUILTINS.get(call.function.lower())
    if isinstance(own, Function):
        forms = [(own.signature, "")]
    else:
        forms = [(form.signature, form.summary) for form in builtin.forms] if builtin else []
    width = max((len(signature) for signature, _ in forms), default=0)
    fragments: StyleAndTextTuples = []
    for signature, summary in forms:
        first_sentence = re.split(r"(?<=\.) ", summary.replace("`", ""))[0]
        fragments += [("", "\n ") if fragments else ("", " "), *_marked(signature, call)]
        fragments.append(("class:summary", " " * (width - len(signature) + 3) + first_sentence))
    return fragments


def _marked(signature: str, call: Bracket) -> StyleAndTextTuples:
    name, _, rest = signature.partition("(")
    arguments, depth = [""], 0
    for character in rest[:-1]:
        depth += (character in "([{") - (character in ")]}")
        arguments[-1] += character
        if character in ",;" and not depth:
            arguments.append("")
    names = [each.partition("=")[0].strip(" ,;").lower() for each in arguments]
    if call.keyword:
        current = names.index(call.keyword.lower()) if call.keyword.lower() in names else -1
    else:
        current = min(call.argument, names.index("…")) if "…" in names else call.argument
    fragments: StyleAndTextTuples = [("", name + "(")]
    for index, argument in enumerate(arguments):
        before, core, after = argument.partition(argument.strip(" ,;") or " ")
        fragments += [("", before), ("class:argument" if index == current else "", core), ("", after)]
    return [*fragments, ("", ")")]
