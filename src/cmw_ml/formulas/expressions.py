"""Arithmetic on columns, as a user writes it. It is parsed into a tree of a few known nodes, and never executed."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache, reduce
from typing import Any

import numpy as np
import pandas as pd

from cmw_ml.errors import InputError
from cmw_ml.messages.language import tr
from cmw_ml.messages.message import Message, joined
from cmw_ml.messages.phrases import listing, quoted
from cmw_ml.quantities import Floats

MAX_LENGTH = 500
MAX_EXPONENT = 20
_MAX_DEPTH = 40

_OPERATORS: dict[str, Callable[..., Any]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": np.power,
}
_OF_ONE: dict[str, Callable[..., Any]] = {"sqrt": np.sqrt, "log": np.log, "exp": np.exp, "abs": np.abs}
_OF_SEVERAL: dict[str, Callable[..., Any]] = {"min": np.minimum, "max": np.maximum}
FUNCTIONS = (*_OF_ONE, *_OF_SEVERAL)
RESERVED = (*FUNCTIONS, "pi")
#: Other ways to type an operator.
_SPELLINGS = {"**": "^", "×": "*", "·": "*", "−": "-"}

_NAME = r"[^\W\d]\w*"
_TOKEN = re.compile(
    rf"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)|(?P<name>{_NAME})|(?P<header>`[^`]+`)"
    r"|(?P<sign>\*\*|[-+*/^(),×·−])|(?P<other>\S)"
)


@dataclass(frozen=True)
class Number:
    value: float


@dataclass(frozen=True)
class Name:
    """A column. It stands in the text from `start` to `end`, and `is_header` if it is between backticks."""

    name: str
    start: int
    end: int
    is_header: bool


@dataclass(frozen=True)
class Operation:
    """An operator or a function, with its arguments."""

    name: str
    arguments: tuple["Node", ...]


Node = Number | Name | Operation


@dataclass(frozen=True)
class Expression:
    """A parsed expression.

    >>> parse("2 * max(a, `b c`)^2").evaluate({"a": np.array([1.0, 3.0]), "b c": np.array([2.0, 2.0])})
    array([ 8., 18.])
    """

    text: str
    tree: Node

    @property
    def references(self) -> list[Name]:
        """Each place in the text that names a column."""
        return list(_references(self.tree))

    @property
    def names(self) -> list[str]:
        """The columns that it uses."""
        return list(dict.fromkeys(reference.name for reference in self.references))

    def evaluate(self, columns: Mapping[str, Floats] | pd.DataFrame) -> Floats:
        """Return its value for each row. It is NaN where a column is missing, or where any step is not finite."""
        rows = len(columns[next(iter(columns))])
        with np.errstate(all="ignore"):
            return np.broadcast_to(_evaluate(self.tree, columns), rows).astype(float)

    def replaced(self, replacements: Mapping[str, str]) -> str:
        """Return the text with these columns replaced by other texts."""
        text = self.text
        for reference in reversed(self.references):
            if reference.name in replacements:
                text = f"{text[: reference.start]}{replacements[reference.name]}{text[reference.end :]}"
        return text

    def for_a_spreadsheet(self, cells: Mapping[str, str]) -> str:
        """Return it as a spreadsheet's formula, without the equals sign. `cells` has each column's address.

        >>> parse("-a^2 + log(b)").for_a_spreadsheet({"a": "A1", "b": "B1"})
        '((0.0-(A1^2.0))+LN(B1))'
        """
        return _spreadsheet_formula(self.tree, cells)


@lru_cache(maxsize=256)
def parse(text: str, max_length: int = MAX_LENGTH) -> Expression:
    """Return the parsed expression. Raises `InputError`, with a mark under the fault."""
    if len(text) > max_length:
        raise InputError(tr("It is longer than {limit} characters. Define its parts one by one.", limit=max_length))
    return Expression(text, _Parser(text).whole())


def reference_to(name: str) -> str:
    """Return the name of any column as an expression may write it."""
    return f"`{name}`"


def is_plain_name(name: str) -> bool:
    """Return whether a name can stand in an expression without backticks."""
    return bool(re.fullmatch(_NAME, name)) and name not in RESERVED


def pointing_at(text: str, start: int, end: int, fault: str) -> InputError:
    """Return an error that shows the expression, with a mark under a part of it."""
    line = "".join(letter if letter.isprintable() else " " for letter in text)
    mark = " " * start + "^" * max(end - start, 1)
    shown = Message("    {line}\n    {mark}", values={"line": line, "mark": mark})
    return InputError(joined([fault, shown], "\n"))


@dataclass(frozen=True)
class _Token:
    kind: str
    text: str
    start: int
    end: int


class _Parser:
    """Recursive descent. From the loosest to the tightest: sums, products, signs, powers and brackets."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens = [
            _Token(str(match.lastgroup), _SPELLINGS.get(match[0], match[0]), *match.span())
            for match in _TOKEN.finditer(text)
        ]
        self.tokens.append(_Token("end", "", len(text), len(text)))
        self.position = 0
        self.depth = 0

    @property
    def next(self) -> _Token:
        return self.tokens[self.position]

    def take(self) -> _Token:
        self.position += 1
        return self.tokens[self.position - 1]

    def fault(self, token: _Token, fault: str) -> InputError:
        return pointing_at(self.text, token.start, token.end, fault)

    def whole(self) -> Node:
        tree = self.sum()
        if self.next.text == ")":
            raise self.fault(self.next, tr("This bracket closes nothing."))
        if self.next.kind != "end":
            raise self.unexpected(self.next)
        return tree

    def sum(self) -> Node:
        node = self.product()
        while self.next.text in ("+", "-"):
            node = Operation(self.take().text, (node, self.product()))
        return node

    def product(self) -> Node:
        node = self.signed()
        while self.next.text in ("*", "/"):
            node = Operation(self.take().text, (node, self.signed()))
        return node

    def signed(self) -> Node:
        self.depth += 1
        if self.depth > _MAX_DEPTH:
            raise self.fault(self.next, tr("It is nested too deeply. Define its parts one by one."))
        if self.next.text in ("+", "-"):
            node: Node = Operation(self.take().text, (Number(0.0), self.signed()))
        else:
            node = self.power()
        self.depth -= 1
        return node

    def power(self) -> Node:
        base = self.operand()
        if self.next.text != "^":
            return base
        self.take()
        first = self.next
        exponent = self.signed()
        is_constant = not any(_references(exponent))
        with np.errstate(all="ignore"):
            if is_constant and not abs(_evaluate(exponent, {})) <= MAX_EXPONENT:
                raise self.fault(first, tr("An exponent must lie between -{limit} and {limit}.", limit=MAX_EXPONENT))
        return Operation("^", (base, exponent))

    def operand(self) -> Node:
        token = self.take()
        if token.kind == "number":
            return self.number(token)
        if token.kind == "header":
            return Name(token.text[1:-1].strip(), token.start, token.end, is_header=True)
        if token.text == "pi":
            return Number(np.pi)
        if token.text in FUNCTIONS or (token.kind == "name" and self.next.text == "("):
            return self.call(token)
        if token.kind == "name":
            return Name(token.text, token.start, token.end, is_header=False)
        if token.text == "(":
            inside = self.sum()
            self.close(token)
            return inside
        if token.kind == "other":
            raise self.unexpected(token)
        raise self.fault(token, tr("A number, a column or an opening bracket is missing here."))

    def number(self, token: _Token) -> Node:
        value = float(token.text)
        if not np.isfinite(value):
            raise self.fault(token, tr("This number is too large."))
        return Number(value)

    def call(self, function: _Token) -> Node:
        if function.text not in FUNCTIONS:
            text = tr(
                "{function} is not a function. Choose {functions}. To multiply, write * before the bracket.",
                function=quoted(function.text),
                functions=listing(FUNCTIONS, last="or"),
            )
            raise self.fault(function, text)
        if self.next.text != "(":
            raise self.fault(function, tr("A function needs brackets, as in sqrt(2)."))
        bracket = self.take()
        arguments = [self.sum()]
        while self.next.text == ",":
            self.take()
            arguments.append(self.sum())
        self.close(bracket)
        if function.text in _OF_ONE and len(arguments) != 1:
            raise self.fault(function, tr("This function takes one value. Write decimals with a point."))
        if function.text in _OF_SEVERAL and len(arguments) < 2:
            raise self.fault(function, tr("This function takes two values or more."))
        return Operation(function.text, tuple(arguments))

    def close(self, bracket: _Token) -> None:
        if self.next.kind == "end":
            raise self.fault(bracket, tr("This bracket is never closed."))
        if self.next.text != ")":
            raise self.unexpected(self.next)
        self.take()

    def unexpected(self, token: _Token) -> InputError:
        if token.text == ",":
            return self.fault(token, tr("A comma cannot stand here. Write decimals with a point."))
        if token.text == "`":
            return self.fault(token, tr("This backtick is never closed."))
        if token.kind == "other":
            text = tr("This sign cannot be used. Use + - * / ^ and round brackets, and put a header between backticks.")
            return self.fault(token, text)
        return self.fault(token, tr("An operator, such as *, is missing before this."))


def _references(node: Node) -> Iterator[Name]:
    if isinstance(node, Name):
        yield node
    elif isinstance(node, Operation):
        for argument in node.arguments:
            yield from _references(argument)


def _evaluate(node: Node, columns: Mapping[str, Floats] | pd.DataFrame) -> Any:
    if isinstance(node, Number):
        return np.float64(node.value)
    if isinstance(node, Name):
        return np.asarray(columns[node.name], dtype=float)
    arguments = [_evaluate(argument, columns) for argument in node.arguments]
    if node.name in _OF_ONE:
        result = _OF_ONE[node.name](*arguments)
    else:
        result = reduce((_OPERATORS | _OF_SEVERAL)[node.name], arguments)
    has_value = np.isfinite(result)
    for argument in arguments:  # A missing value to the power of 0 is still missing.
        has_value = has_value & np.isfinite(argument)
    return np.where(has_value, result, np.nan)


def _spreadsheet_formula(node: Node, cells: Mapping[str, str]) -> str:
    """Every operation gets brackets, since a spreadsheet ranks signs and powers in another order."""
    if isinstance(node, Number):
        return repr(node.value)
    if isinstance(node, Name):
        return cells[node.name]
    arguments = [_spreadsheet_formula(argument, cells) for argument in node.arguments]
    if node.name in _OPERATORS:
        return f"({node.name.join(arguments)})"
    function = "LN" if node.name == "log" else node.name.upper()
    return f"{function}({','.join(arguments)})"
