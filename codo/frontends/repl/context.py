"""What half-typed text is in the middle of: which brackets, which call, a string, a statement."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from pygments.token import Comment, Name, Punctuation, String, Whitespace

from codo.frontends.lexer import CodoLexer

PROMPT, CONTINUATION = "codo> ", "  ... "
_COMMAND = re.compile(r"\s*:")


@dataclass
class Bracket:
    """`function` is the name before a `(`, if any. `keyword` is the name given to the argument in hand."""

    opener: str
    function: str = ""
    argument: int = 0
    keyword: str = ""


class Context(NamedTuple):
    """`string` is what an unclosed string holds so far, and `word` is the token before that string."""

    brackets: list[Bracket]
    string: str | None
    word: str
    in_comment: bool

    @property
    def call(self) -> Bracket | None:
        return next((each for each in reversed(self.brackets) if each.function), None)


def context_of(text: str) -> Context:
    """The context at the end of the text."""
    brackets: list[Bracket] = []
    previous, name, string, in_comment = "", "", None, False
    for _, kind, word in CodoLexer().get_tokens_unprocessed(text):
        in_comment = kind in Comment
        string = word[1:] if kind in String and not _is_closed(word) else None
        if kind is Whitespace or in_comment or string is not None:
            continue
        if kind is Punctuation and word in "([{":
            brackets.append(Bracket(word, name if word == "(" else ""))
        elif brackets and kind is Punctuation and word in ")]}":
            brackets.pop()
        elif brackets and kind is Punctuation and word in ",;":
            brackets[-1].argument, brackets[-1].keyword = brackets[-1].argument + 1, ""
        elif brackets and word == "=":
            brackets[-1].keyword = name
        previous, name = word, word if kind in Name and kind is not Name.Function else ""
    return Context(brackets, string, previous, in_comment)


def _is_closed(string: str) -> bool:
    ends = "'‘’" if string[0] in "'‘’‚" else '"“”'
    return len(string) > 1 and re.sub(r"\\.", "_", string)[-1] in ends


def is_command(text: str) -> bool:
    return bool(_COMMAND.match(text))


def needs_more(text: str) -> bool:
    """Whether another line should follow. An open `{` waits for its `}` even after a mistake, so that the rest of a
    faulty block is not run on its own."""
    from codo.syntax.parser import is_unfinished

    code = re.split(r"(?m)^[^\S\n]*:.*$", text)[-1]
    return any(each.opener == "{" for each in context_of(code).brackets) or is_unfinished(code)
