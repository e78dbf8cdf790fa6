"""Calling a built-in or one of the program's own functions."""

import math
import re
from collections.abc import Sequence
from itertools import islice

from codo.language.builtins import BUILTINS
from codo.language.builtins.matching import WrongArgument, match
from codo.language.builtins.table import Builtin
from codo.language.machine import Machine
from codo.language.scope import Code, Function, Scope
from codo.language.values import Value, code_of, finite, kind_of
from codo.support import limits
from codo.support.errors import CodoError, brief, did_you_mean, overflow
from codo.support.work import warn
from codo.syntax import nodes


def compile_call(node: nodes.Call, arguments: list[Code], machine: Machine) -> Code:
    name = node.function.name
    builtin = BUILTINS.get(name.lower())
    keywords = _keywords(node)

    def run(scope: Scope) -> Value:
        found = scope.find(name)
        try:
            if type(found) is Function:
                return _call_function(found, [each(scope) for each in arguments], keywords, node, machine)
            if builtin and builtin.forms:  # a value of the same name does not hide it: Line = Line(A, B)
                return _call_builtin(builtin, [each(scope) for each in arguments], keywords, node, machine)
        except CodoError as error:
            raise error.at(node.span) from None
        if found is None and not builtin:
            raise unknown_name(node.function, scope)
        kind = kind_of(found if found is not None or not builtin else builtin.constant)  # type: ignore[arg-type]
        hint = {"a map": f"to apply it, write X * {name}", "a list": f"an item is {name}[i]"}
        hint |= {"a number": f"to multiply, write {name} * (…)", "an IFS": f"one round of it is X * {name}"}
        raise CodoError(f"{name} is {kind}, not a function", node.function.span, hint=hint.get(kind, ""))

    return run


def unknown_name(node: nodes.Name, scope: Scope) -> CodoError:
    name = node.name
    if builtin := BUILTINS.get(name.lower()):
        return CodoError(f"{name} is a function, not a value", node.span, hint=builtin.forms_hint())
    known = list(islice(scope.visible(), 5000))
    hint = did_you_mean(name, [*(each.name for each in BUILTINS.values()), *known])
    if name.startswith("Δ") and (corners := _split(name[1:], known) or _split_numbered(name[1:])):
        hint = f"write Δ({', '.join(corners)})"
    return CodoError(
        f"{brief(name)} is not defined", node.span, hint=hint or f"give it a value first: {brief(name)} = …"
    )


def _split(word: str, names: list[str]) -> list[str]:
    """Three of the names that spell the word."""
    starts = [name for name in names if word.startswith(name)]
    pairs = [(a, b) for a in starts for b in names if word.startswith(a + b)]
    return next(([a, b, word[len(a + b) :]] for a, b in pairs if word[len(a + b) :] in names), [])


def _split_numbered(word: str) -> list[str]:
    corners = re.findall(r"[^\W\d][\d']*", word)
    return corners if len(corners) == 3 else []


def _keywords(node: nodes.Call) -> list[str]:
    """The names of the last arguments."""
    names: list[str] = []
    for name, value in node.arguments:
        if name is None and names:
            raise CodoError("an argument without a name cannot follow a named one", value.span)
        if name is not None:
            if name.name in names:
                raise CodoError(f"{name.name} is given twice", name.span)
            names.append(name.name)
    return names


def _call_builtin(
    builtin: Builtin, values: list[Value], keywords: list[str], node: nodes.Call, machine: Machine
) -> Value:
    try:
        form, arguments, named, angles = match(builtin, values, keywords)
    except WrongArgument as wrong:
        place = node.span if wrong.index is None else node.arguments[wrong.index].value.span
        raise CodoError(
            wrong.message, place, hint="\n".join(filter(None, (wrong.hint, builtin.forms_hint())))
        ) from None
    for index in angles:
        _check_angle(values[index], node.arguments[index].value)
    machine.meter.spend(form.cost)
    machine.place = node.span
    try:
        return finite(
            form.function(machine, *arguments, **named) if form.takes_machine else form.function(*arguments, **named)
        )
    except OverflowError:
        raise overflow() from None


def _check_angle(angle: Value, node: nodes.Expression) -> None:
    """A round number of more than a full turn was most likely meant in degrees."""
    if isinstance(angle, float) and math.tau < abs(angle) <= 720 and (2 * angle).is_integer():
        written = not any(c.isalpha() or c == "°" for c in node.span.text)
        if written or angle % 15 == 0 or angle % 36 == 0:
            text = code_of(angle) if written else brief(node.span.text)
            cure = f"{text}°" if written or isinstance(node, nodes.Name) else f"({text})°"
            warn(
                f"angles are in radians, and {text} is more than a full turn",
                node.span,
                hint=f"for degrees, write {cure}",
            )


def _call_function(
    function: Function, values: Sequence[Value], keywords: list[str], node: nodes.Call, machine: Machine
) -> Value:
    scope = Scope(function.scope)
    unnamed = len(values) - len(keywords)
    hint = f"it is defined as {function.signature}"
    if unnamed > len(function.parameters):
        raise CodoError(f"too many arguments for {function.name}: it takes {len(function.parameters)}", hint=hint)
    scope.names.update(zip(function.parameters, values[:unnamed], strict=False))
    for keyword, value in zip(keywords, values[unnamed:], strict=True):
        if keyword in scope.names or keyword not in function.parameters:
            problem = "is given twice" if keyword in scope.names else f"is not an argument of {function.name}"
            raise CodoError(f"{keyword} {problem}", hint=hint)
        scope.names[keyword] = value
    limits.NESTING.check(machine.depth + 1)
    machine.meter.spend(8)
    machine.depth += 1
    try:
        for name, default in function.parameters.items():
            if name not in scope.names:
                if default is None:
                    raise CodoError(f"{function.name} needs a value for {name}", hint=hint)
                scope.names[name] = default(scope)
        returned = function.body(scope)
    except CodoError as error:
        if error.diagnostic.span:
            error.diagnostic.trace.append((f"in {function.name}, called", node.span))
        raise
    finally:
        machine.depth -= 1
    return returned[0] if returned else None
