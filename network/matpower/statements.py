"""Splits MATLAB source into statements, without their comments."""

import re
from collections.abc import Iterator
from typing import NamedTuple

# A quote straight after a value is a transpose, not the start of a string.
STRING = r"""(?<![\w)\]}.'])'(?:[^'\n]|'')*'|"(?:[^"\n]|"")*\""""

_BLOCK_MARK = re.compile(r"\s*[%#]([{}])\s*")
_PIECE = re.compile(
    rf"""(?P<comment>[%#].*)
    |(?P<continuation>\.\.\..*\n?)
    |(?P<string>{STRING})
    |(?P<open>[(\[{{])
    |(?P<close>[)\]}}])
    |(?P<separator>[;,\n])
    |(?P<code>(?:[^%\#'"()\[\]{{}};,\n.]++|\.(?!\.\.))++|.)""",
    re.VERBOSE,
)


class MatlabError(Exception):
    """Code that is wrong, or beyond the part of MATLAB that case files need."""


class Statement(NamedTuple):
    line: int
    code: str


def split_statements(source: str) -> Iterator[Statement]:
    """Each statement in turn. Inside brackets, line ends are kept, as they end rows."""
    pieces: list[str] = []
    line = start = 1
    depth = 0
    for found in _PIECE.finditer(_blank_block_comments(source) + "\n"):
        kind, piece = found.lastgroup, found[0]
        depth += (kind == "open") - (kind == "close")
        if kind == "separator" and depth <= 0:
            if code := "".join(pieces).strip():
                yield Statement(start, code)
            pieces, depth, start = [], 0, line + (piece == "\n")
        elif kind != "comment":
            pieces.append(" " if kind == "continuation" else piece)
        line += piece.endswith("\n")
    if "".join(pieces).strip():
        raise MatlabError(f"line {start}: this statement never ends; is the file cut short?")


def _blank_block_comments(source: str) -> str:
    """Turn each line between ``%{`` and ``%}``, which may nest, into an empty comment."""
    lines = re.split(r"\r\n?|\n", source)
    depth = 0
    for number, line in enumerate(lines):
        if mark := _BLOCK_MARK.fullmatch(line):
            depth = depth + 1 if mark[1] == "{" else max(0, depth - 1)
        if depth:
            lines[number] = "%"
    return "\n".join(lines)
