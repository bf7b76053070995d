"""A table as people save it: CSV, TSV or xlsx, in any common encoding and locale."""

import csv
import io
import itertools
import re
from collections.abc import Iterable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from ...network.errors import InputError
from .cells import Cell, decimal_marks, trim
from .decoding import decode
from .limits import MAX_SHEET_CELLS, read_limited
from .workbooks import read_workbook

# Commas come last, as they also turn up inside the numbers of files that use the others.
_DELIMITERS = "\t;|,"
_DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?[ \t;,]*\n', re.IGNORECASE)
_SAMPLE_CHARACTERS = 100_000
_ZIP_SIGNATURE = b"PK\x03\x04"
_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Sheet:
    """Trimmed cells, with empty rows kept so that positions match the file's.

    Every cell of a text file is text. A workbook has no ``delimiter``.
    """

    source: str
    rows: list[list[Cell]]
    delimiter: str | None

    def decimal_mark(self, numbers: Iterable[Cell]) -> str | None:
        """The mark that the sheet's ``numbers`` use, or None if they leave it open."""
        marks = decimal_marks(numbers)
        return marks.pop() if len(marks) == 1 else None


def read_sheet(path: str | PathLike[str]) -> list[list[Cell]]:
    """The trimmed cells of a file, row by row. ``cells.number_in`` makes numbers of text."""
    return open_sheet(Path(path), str(path)).rows


def open_sheet(path: Path, source: str, *, topic: str = "") -> Sheet:
    """Read a file by what it holds, whatever its suffix. ``topic`` picks among worksheets."""
    content = read_limited(path, source)
    if content.startswith(_XLS_SIGNATURE):
        raise InputError(f"{source}: is an old or encrypted workbook; save it as plain xlsx or CSV")
    if content.startswith(_ZIP_SIGNATURE):
        return Sheet(source, read_workbook(content, source, topic), None)
    text = decode(content, source)
    if declared := _DECLARED_DELIMITER.match(text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda mark: _longest_split_run(text, mark))
        delimiter = delimiter if _longest_split_run(text, delimiter) else ","
    if text.count(delimiter) + text.count("\n") > MAX_SHEET_CELLS:
        raise InputError(f"{source}: has more than the limit of {MAX_SHEET_CELLS:,} cells")
    return Sheet(source, _split(text, delimiter, source), delimiter)


def _longest_split_run(text: str, delimiter: str) -> int:
    """How many rows on end ``delimiter`` splits. Only the true one splits the header as well."""
    sample = re.sub(r'"[^"]*"', "quoted", text[:_SAMPLE_CHARACTERS])
    is_split = (delimiter in line.strip(" ") for line in sample.split("\n") if line.strip())
    return max((len(list(run)) for split, run in itertools.groupby(is_split) if split), default=0)


def _split(text: str, delimiter: str, source: str) -> list[list[Cell]]:
    # An unclosed quote would swallow the rest of the file, this last line included.
    end = "\0"
    rows: list[list[Cell]] = []
    try:
        lines = io.StringIO(f"{text.removesuffix(chr(10))}\n{end}")
        for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True):
            rows.append([trim(cell) for cell in row])
    except (csv.Error, ValueError) as error:
        raise InputError(f"{source}, row {len(rows) + 1}: is not valid CSV: {error}") from error
    if rows.pop() != [end]:
        raise InputError(f"{source}, row {len(rows) + 1}: a quotation mark is never closed")
    return rows
