"""Works out the MATLAB expressions found in case files. No code is ever handed to ``eval``."""

import math
import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from . import matrices
from .matrices import Matrix, scalar
from .statements import STRING, MatlabError

# A name whose value could not be worked out holds the error, which is raised only if it is used.
Variables = Mapping[str, Matrix | MatlabError]

NAME = r"[A-Za-z]\w*(?:\.[A-Za-z]\w*)*"

_NUMBER = r"(?:[0-9]+(?:\.(?![*/^])[0-9]*)?|\.[0-9]+)(?:[eEdD][-+]?[0-9]+)?"
_TOKEN = re.compile(
    rf"(?P<gap>[^\S\n]*+)(?:(?P<number>{_NUMBER})|(?P<name>{NAME})|(?P<string>{STRING})"
    r"|(?P<symbol>\.[*/^]|[=~<>]=|&&|\|\||\S|\n))"
)
_PLAIN_TABLE = re.compile(r"\[((?:[-+0-9.eE\s,;]++|Inf|NaN)*+)\]")
_CONSTANTS: dict[str, Matrix] = {
    **dict.fromkeys(("Inf", "inf"), scalar(math.inf)),
    **dict.fromkeys(("NaN", "nan"), scalar(math.nan)),
    "pi": scalar(math.pi),
    "true": np.array([[True]]),
    "false": np.array([[False]]),
}
# From the loosest binding to the tightest. Signs and then powers bind tighter still.
_LEVELS = (
    ("||",),
    ("&&",),
    ("|",),
    ("&",),
    ("==", "~=", "<", "<=", ">", ">="),
    (":",),
    ("+", "-"),
    ("*", "/", ".*", "./"),
)
_SIGNS = ("+", "-", "~")


class _Token(NamedTuple):
    kind: str
    text: str
    after_gap: bool


def evaluate(code: str, variables: Variables) -> Matrix:
    if (table := _plain_table(code)) is not None:
        return table
    parser = _Parser(code, variables)
    value = parser.expression()
    parser.expect("")
    return value


def evaluate_subscripts(code: str, matrix: Matrix, variables: Variables) -> list[Matrix]:
    """The subscripts into ``matrix`` that ``code``, such as ``(:, [PD, QD])``, stands for."""
    parser = _Parser(code, variables)
    subscripts = parser.arguments(matrix)
    parser.expect("")
    return subscripts


def look_up(name: str, variables: Variables) -> Matrix:
    value = variables.get(name, _CONSTANTS.get(name))
    if value is None:
        raise MatlabError(f"{name!r} is not a known variable or a supported function")
    if isinstance(value, MatlabError):
        raise value
    return value


def _plain_table(code: str) -> Matrix | None:
    """A table of bare numbers, read a hundred times faster than the parser would."""
    if not (found := _PLAIN_TABLE.fullmatch(code)):
        return None
    rows = (row.split() for row in found[1].replace(",", " ").replace(";", "\n").split("\n"))
    try:
        return np.array(
            [[float(entry) for entry in row] for row in rows if row] or np.empty((0, 0))
        )
    except ValueError:
        return None


class _Parser:
    """Recursive descent that computes each value as it goes."""

    def __init__(self, code: str, variables: Variables) -> None:
        self._tokens = [
            _Token(str(found.lastgroup), found[str(found.lastgroup)], bool(found["gap"]))
            for found in _TOKEN.finditer(code)
        ] + [_Token("symbol", "", False)] * 2
        self._at = 0
        self._variables = variables
        self._in_brackets = False
        self._end: int | None = None

    def expression(self, level: int = 0) -> Matrix:
        if level == len(_LEVELS):
            return self._signed(powers=True)
        value = self.expression(level + 1)
        while operator := self._take_operator(*_LEVELS[level]):
            right = self.expression(level + 1)
            if operator != ":":
                value = matrices.combine(operator, value, right)
            elif self._take(":"):
                value = matrices.span(value, right, self.expression(level + 1))
            else:
                value = matrices.span(value, scalar(1), right)
        return value

    def arguments(self, indexed: Matrix | None = None) -> list[Matrix]:
        """A list in parentheses. Where it indexes a matrix, ``:`` and ``end`` refer to that."""
        outer = self._in_brackets, self._end
        self._in_brackets = False
        self.expect("(")
        values: list[Matrix] = []
        while not values or self._take(","):
            if indexed is not None:
                self._end = self._extent(indexed, len(values))
            if indexed is not None and self._take(":"):
                values.append(matrices.span(scalar(1), scalar(1), scalar(self._end or 0)))
            else:
                values.append(self.expression())
        self.expect(")")
        self._in_brackets, self._end = outer
        return values

    def expect(self, text: str) -> None:
        if self._next.text != text:
            raise self._unexpected()
        self._at += 1

    @property
    def _next(self) -> _Token:
        return self._tokens[self._at]

    def _unexpected(self) -> MatlabError:
        return MatlabError(
            f"did not expect {repr(self._next.text) if self._next.text else 'the end'}"
        )

    def _take(self, *texts: str) -> str | None:
        if (text := self._next.text) not in texts:
            return None
        self._at += 1
        return text

    def _take_operator(self, *texts: str) -> str | None:
        """In brackets spaces count: ``[1 -2]`` has two entries, and ``[1 - 2]`` has one."""
        if self._in_brackets and self._next.after_gap:
            glued = not self._tokens[self._at + 1].after_gap
            if self._next.text in _SIGNS and glued:
                return None
        return self._take(*texts)

    def _extent(self, matrix: Matrix, place: int) -> int:
        """The value of ``end`` in the subscript that starts here."""
        if place:
            return matrix.shape[1]
        depth = 0
        for token in self._tokens[self._at :]:
            depth += (token.text in ("(", "[")) - (token.text in (")", "]"))
            if depth < 0:
                break
            if depth == 0 and token.text == ",":
                return len(matrix)
        return matrix.size

    def _signed(self, *, powers: bool) -> Matrix:
        if sign := self._take(*_SIGNS):
            value = self._signed(powers=powers)
            return value == 0 if sign == "~" else value * float(f"{sign}1")
        value = self._operand()
        while powers and (operator := self._take("^", ".^", "'")):
            if operator == "'":
                value = value.T
            else:
                value = matrices.combine(operator, value, self._signed(powers=False))
        return value

    def _operand(self) -> Matrix:
        kind, text, _ = self._next
        if self._take("["):
            return self._matrix()
        if text == "(":
            (value,) = self.arguments()
            return value
        if kind not in ("number", "name"):
            raise self._unexpected()
        self._at += 1
        return (
            self._named(text) if kind == "name" else scalar(float(text.lower().replace("d", "e")))
        )

    def _named(self, name: str) -> Matrix:
        if name == "end" and self._end is not None:
            return scalar(self._end)
        if name in matrices.FUNCTIONS and name not in self._variables:
            return matrices.FUNCTIONS[name](*self.arguments())
        value = look_up(name, self._variables)
        if self._next.text == "(" and not (self._in_brackets and self._next.after_gap):
            return matrices.select(value, self.arguments(value))
        return value

    def _matrix(self) -> Matrix:
        outer, self._in_brackets = self._in_brackets, True
        rows: list[list[Matrix]] = [[]]
        while not self._take("]"):
            if self._take(";", "\n"):
                rows += [[]] if rows[-1] else []
            elif not self._take(","):
                rows[-1].append(self._entry(row=len(rows)))
        self._in_brackets = outer
        return matrices.concatenate(rows)

    def _entry(self, row: int) -> Matrix:
        try:
            value = self.expression()
            if not self._next.after_gap and self._next.text not in (",", ";", "\n", "]"):
                raise self._unexpected()
        except MatlabError as error:
            raise MatlabError(f"row {row}: {error}") from error
        return value
