"""What the heading of a spreadsheet's column means, however it is spelt."""

import functools
import re
import unicodedata
from collections.abc import Iterable

from .rows import NAME_KEYS, TABLES

_SYNONYMS = {
    "lines": {"line": "name", "from node": "from", "to node": "to"}
    | {"line name": "name", "from bus": "from", "to bus": "to"},
    "markets": {"market": "node", "bus": "node"},
    "firms": {"firm": "name", "firm name": "name", "behavior": "behaviour"},
    "units": {"unit": "name", "unit name": "name", "owner": "firm", "bus": "node"},
}
_REMARKS = frozenset({"note", "notes", "comment", "comments", "description", "remarks"})
_POWER_AND_TIME = {"mw", "mwh", "h", "hr", "hour", "per", "2", "3"}
_MONEY = {"$", "€", "£", "¥", "us", "usd", "eur", "gbp", "chf", "jpy", "cny", "inr", "aud", "cad"}
_WORD = re.compile(r"[^\W\d_]+|\d+|[$€£¥%¢]")
_BRACKETED_END = re.compile(r"(.*\S)\s*[(\[]([^\[\]]*)[)\]]", re.DOTALL)
_LONGEST_HEADING = 300


def words_of(heading: str) -> list[str]:
    return _WORD.findall(unicodedata.normalize("NFKC", heading[:_LONGEST_HEADING]).lower())


def snake_case(heading: str) -> str:
    return "_".join(re.findall(r"\w+", split_unit(heading)[0].lower()))


def is_remark(heading: str) -> bool:
    """Whether a column is for people only."""
    return heading.startswith("#") or heading.lower() in _REMARKS


def split_unit(heading: str) -> tuple[str, str]:
    """``North ($/MWh)`` as ``North`` and ``$/MWh``."""
    found = len(heading) <= _LONGEST_HEADING and _BRACKETED_END.fullmatch(heading)
    return (found[1], found[2]) if found else (heading, "")


def is_native_unit(words: Iterable[str]) -> bool:
    """Whether a unit is made of MW, hours and a currency, so that values need no conversion."""
    return set(words) <= _POWER_AND_TIME | _MONEY


def foreign_unit(heading: str) -> str:
    return (
        f"the heading {heading!r} gives a unit that gridnash does not convert; "
        "give the values in MW, hours and whole currency, or drop the unit"
    )


def key_of(heading: str, table: str) -> tuple[str, bool] | None:
    """The field that a heading names, and whether the unit that follows it, if any, is sound."""
    words = words_of(heading)
    bare_length = len(words_of(split_unit(heading)[0]))
    for length in range(len(words), 0, -1):
        if key := _keys_by_spelling(table).get("".join(words[:length])):
            native = is_native_unit(words[length:])
            if native or length == bare_length:
                # Names have no unit, and only the ratios of reactances matter.
                return key, native or key in NAME_KEYS or key == "reactance"
    return None


@functools.cache
def _keys_by_spelling(table: str) -> dict[str, str]:
    spellings = {key: key for key in TABLES[table].file_keys()} | _SYNONYMS[table]
    return {"".join(words_of(spelling)): key for spelling, key in spellings.items()}
