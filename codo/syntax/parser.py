"""Source text in, statements out."""

import io
import sys
import threading
from functools import cache as once

import lark

from codo.support import cache
from codo.support.errors import CodoError
from codo.support.resources import GRAMMAR
from codo.support.source import Source
from codo.syntax import mistakes
from codo.syntax.builder import Builder
from codo.syntax.nodes import Block
from codo.syntax.tokens import Layout, Unfinished, plain_text

_builder = Builder()
_lock = threading.Lock()  # the builder serves one source at a time


def parse(source: Source) -> Block:
    with _lock:
        _builder.source = source
        state = _parser().parse_interactive(plain_text(source))
        layout = Layout(source)
        passed: list[lark.Token] = []
        try:
            for token in layout.arrange(_parser().lex(plain_text(source))):
                passed = [*passed[-2:], token]
                state.feed_token(token)
            program: Block = state.feed_eof(passed[-1] if passed else None)  # type: ignore[no-untyped-call]
        except lark.UnexpectedCharacters as error:
            raise mistakes.stray_character(source, error.pos_in_stream or 0) from None
        except lark.UnexpectedToken as error:
            if error.token.type == "$END":
                raise mistakes.early_end(source, passed[-1]) from None
            raise mistakes.misplaced_token(layout, passed, set(error.expected)) from None
    return program


def is_unfinished(text: str) -> bool:
    """Whether the text stops in the middle of a statement, so that another line should follow."""
    try:
        parse(Source.of(text))
    except CodoError as error:
        return isinstance(error, Unfinished)
    return False


@once
def _parser() -> lark.Lark:
    grammar = GRAMMAR.read_text(encoding="utf-8")
    entry = "parser-" + cache.key(grammar, lark.__version__, sys.version)
    tables = cache.load(entry)
    if tables is None:
        stream = io.BytesIO()
        lark.Lark(grammar, parser="lalr", lexer="basic").save(stream)
        cache.store(entry, tables := stream.getvalue())
    # `Lark.load` takes no options, and the builder cannot be stored with the tables.
    return lark.Lark.__new__(lark.Lark)._load(io.BytesIO(tables), transformer=_builder)
