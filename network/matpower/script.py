"""Follows the statements of a case file, so that those after the tables take effect.

A statement that is not understood stops the reading, unless all that it can change is a
variable which the tables never use.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from textwrap import shorten

import numpy as np

from . import matrices
from .columns import INDEX_FUNCTIONS
from .expressions import NAME, evaluate, evaluate_subscripts, look_up
from .matrices import Matrix
from .statements import MatlabError, Statement, split_statements

_HEADER = re.compile(r"function\s*(?:(?P<struct>\w+)|\[(?P<outputs>[\w\s,]*)\])\s*=.*", re.DOTALL)
_UNPACKING = re.compile(r"\[(?P<names>[\w\s,~]*)\]\s*=\s*(?P<function>idx_\w+)(?:\(\))?")
_ASSIGNMENT = re.compile(
    rf"(?P<name>{NAME})\s*(?P<subscripts>[({{].*?)??(?<![=~<>])=(?!=)\s*(?P<value>.*)", re.DOTALL
)
_RUNS_TEXT = re.compile(r"(?:^|=\s*)(?:f?eval\w*|assignin)\b")
_KEYWORD = re.compile(r"\w*")
_BLOCK_OPENERS = ("if", "for", "parfor", "while", "switch", "try")
_BLOCK_ENDS = ("end", "endif", "endfor", "endwhile", "endfunction")
_PRINTING = ("disp", "fprintf", "warning", "clc")
_MAX_STORED_ENTRIES = 5 * matrices.MAX_ENTRIES


def read_fields(source: str) -> dict[str, Matrix | MatlabError]:
    """The fields of the case that ``source`` builds; for one that is not numeric, the reason."""
    script = _Script()
    for statement in split_statements(source):
        with _placed(statement), np.errstate(all="ignore"):
            script.follow(statement)
        if script.finished:
            break
    return script.fields()


@contextmanager
def _placed(statement: Statement) -> Iterator[None]:
    """Give each failure its line. NumPy's complaints about shapes are faults in the file too."""
    try:
        yield
    except (MatlabError, ValueError, TypeError, OverflowError, RecursionError) as error:
        if isinstance(error, _PlacedError):
            raise
        code = shorten(statement.code.partition("\n")[0], 70, placeholder=" ...")
        raise _PlacedError(f"line {statement.line}: cannot follow {code!r}: {error}") from error


class _PlacedError(MatlabError):
    """An error that already names its line."""


@dataclass
class _Block:
    running: bool
    decided: bool


class _Script:
    def __init__(self) -> None:
        self.finished = False
        self._variables: dict[str, Matrix | MatlabError] = {}
        self._blocks: list[_Block] = []
        self._outputs: list[str] = []

    @property
    def _struct(self) -> str:
        return self._outputs[0] if len(self._outputs) == 1 else "mpc"

    @property
    def _running(self) -> bool:
        return all(block.running for block in self._blocks)

    def fields(self) -> dict[str, Matrix | MatlabError]:
        if len(self._outputs) > 1:  # version 1 of the format returns each table by itself
            return {name: value for name, value in self._variables.items() if name in self._outputs}
        prefix = f"{self._struct}."
        return {
            name.removeprefix(prefix): value
            for name, value in self._variables.items()
            if name.startswith(prefix)
        }

    def follow(self, statement: Statement) -> None:
        keyword = _KEYWORD.findall(statement.code)[0]
        rest = statement.code.removeprefix(keyword).strip()
        if keyword == "function":
            self._start_function(statement.code)
        elif keyword in _BLOCK_OPENERS:
            self._open_block(keyword, rest)
        elif keyword in ("elseif", "else") and self._blocks:
            self._try_branch(rest if keyword == "elseif" else "true")
            if keyword == "else" and rest:
                self.follow(Statement(statement.line, rest))
        elif keyword in _BLOCK_ENDS:
            self.finished = not self._blocks
            del self._blocks[-1:]
        elif self._running and keyword == "return":
            self.finished = True
        elif self._running and keyword not in _PRINTING:
            self._carry_out(statement)

    def _start_function(self, code: str) -> None:
        if self._outputs:
            self.finished = True
        elif header := _HEADER.fullmatch(code):
            self._outputs = re.findall(r"\w+", header["struct"] or header["outputs"])
        else:
            raise MatlabError("the function returns no case")

    def _open_block(self, keyword: str, condition: str) -> None:
        if keyword != "if" and self._running:
            raise MatlabError(f"{keyword!r} is not supported")
        self._blocks.append(_Block(running=False, decided=not self._running))
        self._try_branch(condition)

    def _try_branch(self, condition: str) -> None:
        block = self._blocks[-1]
        block.running = not block.decided and self._holds(condition)
        block.decided |= block.running

    def _holds(self, condition: str) -> bool:
        value = evaluate(condition, self._variables)
        return bool(value.size and value.all())

    def _carry_out(self, statement: Statement) -> None:
        if _RUNS_TEXT.search(statement.code):
            raise MatlabError("running text as code is not supported")
        if statement.code == "define_constants":
            for constants in INDEX_FUNCTIONS.values():
                self._define(list(constants), constants)
        elif (call := _UNPACKING.fullmatch(statement.code)) and call["function"] in INDEX_FUNCTIONS:
            self._define(re.findall(r"\w+|~", call["names"]), INDEX_FUNCTIONS[call["function"]])
        elif (parts := _ASSIGNMENT.fullmatch(statement.code)) and parts["name"] != self._struct:
            self._assign(statement, *parts.groups())
        else:
            raise MatlabError(
                f"only arithmetic on the fields of {self._struct} is supported. If this is a "
                "case, load it in MATPOWER and write it out with savecase"
            )

    def _define(self, names: list[str], constants: dict[str, int]) -> None:
        self._variables.update(zip(names, map(matrices.scalar, constants.values()), strict=False))

    def _assign(self, statement: Statement, name: str, subscripts: str | None, code: str) -> None:
        try:
            with _placed(statement):
                self._variables[name] = self._new_value(name, subscripts, code)
        except MatlabError as error:
            self._variables[name] = error
        stored = sum(getattr(value, "size", 0) for value in self._variables.values())
        if stored > _MAX_STORED_ENTRIES:
            raise MatlabError(f"the variables hold more than {_MAX_STORED_ENTRIES:,} numbers")

    def _new_value(self, name: str, subscripts: str | None, code: str) -> Matrix:
        if subscripts is None:
            return evaluate(code, self._variables)
        matrix = look_up(name, self._variables)
        places = evaluate_subscripts(subscripts, matrix, self._variables)
        if code == "[]":
            return matrices.delete(matrix, places)
        return matrices.replace(matrix, places, evaluate(code, self._variables))
