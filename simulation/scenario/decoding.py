"""Bytes to text, in the encodings that editors and spreadsheets save."""

import codecs

from ...network.errors import InputError

# The UTF-32 marks come first, as one of them starts with a UTF-16 mark.
_MARKED_ENCODINGS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_SAMPLE_BYTES = 1000


def decode(content: bytes, source: str) -> str:
    """The text of a file, with no byte-order mark and with plain line feeds."""
    for encoding in _likely_encodings(content):
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            text = text.lstrip("\ufeff").removesuffix("\x1a")
            return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    raise InputError(f"{source}: is not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8")


def _likely_encodings(content: bytes) -> list[str]:
    for mark, encoding in _MARKED_ENCODINGS.items():
        if content.startswith(mark):
            return [encoding]
    # Digits and Latin letters in UTF-16 have a zero in every other byte.
    even, odd = (content[start:_SAMPLE_BYTES:2].count(0) for start in (0, 1))
    if 4 * max(even, odd) > min(len(content), _SAMPLE_BYTES):
        return ["utf-16-be" if even > odd else "utf-16-le"]
    return ["utf-8", "cp1252"]
