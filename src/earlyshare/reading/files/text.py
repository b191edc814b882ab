"""Text files in, whatever their encoding."""

import codecs
import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager

from earlyshare.errors import InputError, LimitError, warn
from earlyshare.storing import PathLike

ZIP_MARK = b"PK\x03\x04"
_OLD_OFFICE_MARK = b"\xd0\xcf\x11\xe0"
_BINARY = re.compile(rb"\A%PDF|(?:[\0-\x08][^\0-\x08]*+){3}")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put the file or the line before the message of any InputError."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{place}: {error}") from None


def read_text(path: PathLike, limit: int, encoding: str | None = None) -> str:
    return decode_text(read_bytes(path, limit), path, encoding)


def read_bytes(path: PathLike, limit: int) -> bytes:
    try:
        with open(path, "rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the path.") from None
    except ValueError:
        raise InputError(f"{path!r} cannot name a file. Check the path.") from None
    if len(data) > limit:
        raise LimitError(
            f"{path} is larger than the limit of {limit >> 20} MiB. Use a smaller one."
        )
    return data


def decode_text(data: bytes, path: PathLike, encoding: str | None = None) -> str:
    """Return a file's text, with composed accents and Unix line ends."""
    if data.startswith(ZIP_MARK):
        raise InputError(f"{path} is a workbook or an archive. Give a text file.")
    if data.startswith(_OLD_OFFICE_MARK):
        raise InputError(f"{path} is an old or locked workbook. Save the sheet as CSV or XLSX.")
    if not encoding and not _marked_encoding(data) and _BINARY.search(data[:4000].rstrip(b"\0")):
        raise InputError(f"{path} is not text, and its format is not read. Unpack or export it.")
    text = _decode(data, encoding, path).replace("\ufeff", "").rstrip("\x1a\0")
    return unicodedata.normalize("NFC", re.sub(r"\r+\n|\r", "\n", text))


def _decode(data: bytes, encoding: str | None, path: PathLike) -> str:
    declared = encoding or _marked_encoding(data)
    try:
        return data.decode(declared or "utf-8")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
    except (LookupError, ValueError):
        raise InputError(f"Unknown encoding {encoding!r}. Try cp1252 or shift_jis.") from None
    text = data.decode("cp1252", errors="replace")
    if declared or not all(map(_looks_western, re.findall(r"[A-Za-z\x81-\uffff]+", text))):
        raise InputError(
            f"{path}, line {line}: the text is not {declared or 'UTF-8'}. Save the file as UTF-8, "
            "or name its encoding, as in --encoding cp1251."
        )
    warn(
        f"{path}, line {line} is not UTF-8, so the file was read as Windows-1252. "
        "If a name looks wrong, give --encoding."
    )
    return text


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if 4 * max(even, odd) > len(data[:400]):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _looks_western(word: str) -> bool:
    """Tell whether a word is plausible in Windows-1252.

    Other code pages, read so, give symbols, odd capitals or runs of accents.
    """
    for part in re.split(r"[\xa0\u2013\u2014\u2018\u2019\u201c\u201d]", word):
        plain = part.isalpha() and (part.istitle() or part.islower() or part.isupper())
        accents = re.search(r"[^A-Za-z]{3}|^[^A-Za-z]{2}$", part)
        if not part.isascii() and (accents or not plain):
            return False
    return True
