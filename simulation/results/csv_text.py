"""CSV files in which names stay text, in a spreadsheet and when they are read back."""

import csv
import re
from collections.abc import Collection
from pathlib import Path

import pandas as pd

_RISKY = ("=", "+", "-", "@", "\t", "\r", "'")
_ROWS_AT_ONCE = 100_000
_NUMBER = re.compile(r"[+-]?\d+(\.\d+)?")


def as_text(cell: object) -> object:
    """Put an apostrophe before anything that a spreadsheet would run as a formula."""
    risky = isinstance(cell, str) and cell.startswith(_RISKY) and not _NUMBER.fullmatch(cell)
    return f"'{cell}" if risky else cell


def write_csv(table: pd.DataFrame, path: Path) -> None:
    """The csv module formats numbers in half the time that pandas takes."""
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(map(as_text, table.columns))
        for start in range(0, len(table), _ROWS_AT_ONCE):
            rows = table.iloc[start : start + _ROWS_AT_ONCE]
            writer.writerows(zip(*(_cells(column) for _, column in rows.items()), strict=True))


def _cells(column: pd.Series) -> list[object]:
    names = () if pd.api.types.is_numeric_dtype(column) else column.unique()
    if any(as_text(name) is not name for name in names):
        column = column.map(as_text)
    return column.to_numpy(object, na_value="").tolist()


def read_csv(path: Path, text_columns: Collection[str]) -> pd.DataFrame:
    """Read what ``write_csv`` wrote. Columns that are not text are floats, blank for NaN."""
    header = pd.read_csv(path, nrows=0).columns
    numbers = [column for column in header if column not in text_columns]
    # Python parses the numbers, as the parser in pandas 2 can lose the last digit.
    table = pd.read_csv(
        path,
        dtype={column: object if column in numbers else str for column in header},
        keep_default_na=False,
        na_values={column: [""] for column in numbers},
    ).astype(dict.fromkeys(numbers, float))
    for column in header.intersection(list(text_columns)):
        table[column] = table[column].str.removeprefix("'")
    return table.rename(columns=lambda name: name.removeprefix("'"))
