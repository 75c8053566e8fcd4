"""Bytes to text: the one place that decompresses and decodes what users give."""

from __future__ import annotations

import codecs
import gzip
import zlib
from pathlib import Path
from typing import IO, cast

from coterie.errors import InputError
from coterie.messages import warn
from coterie.resources import format_size, memory_budget

_GZIP_MAGIC = b"\x1f\x8b"
_CHUNK = 1 << 24
# UTF-32 first: its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def _open(path: Path) -> IO[bytes]:
    with path.open("rb") as file:
        packed = file.read(2) == _GZIP_MAGIC
    return cast(IO[bytes], gzip.open(path)) if packed else path.open("rb")


def read_bytes(path: Path, first: int | None = None) -> bytes:
    """A file's content, or its `first` bytes, unpacked if it is gzipped, whatever its name.

    Content above a quarter of the memory budget is refused, as parsing takes several times more.
    """
    limit = memory_budget() // 4
    try:
        with _open(path) as file:
            if first is not None:
                return file.read(first)
            chunks, size = [], 0
            while size <= limit and (chunk := file.read(_CHUNK)):
                chunks.append(chunk)
                size += len(chunk)
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        cause = f"The gzip file is damaged or cut short ({error})."
        raise InputError(cause, "Download or compress it again.", str(path)) from None
    except OSError as error:
        cause = f"The file cannot be read: {error.strerror}."
        raise InputError(cause, "Check the path.", str(path)) from None
    if size > limit:
        raise InputError(
            f"The file holds more than {format_size(limit)}, a quarter of the memory budget.",
            "Use part of it, or raise `memory` in the config if the machine has more.",
            str(path),
        )
    return b"".join(chunks)


def marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark, or the zero bytes of unmarked UTF-16, give away."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:4000:2], data[1:4000:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > len(high) / 2 and low.count(0) < len(low) / 10:
            return encoding
    return None


def decode(data: bytes, where: str, encoding: str | None = None) -> tuple[str, str]:
    """Text with `\\n` line ends, and the encoding that it was read in."""
    known = encoding or marked_encoding(data)
    chosen = known or "utf-8"
    try:
        text = data.decode(chosen)
    except LookupError:
        cause = f"There is no encoding called '{chosen}'."
        raise InputError(cause, "Use a name such as utf-8 or cp1252.", where) from None
    except UnicodeError as error:
        if known:
            cause = f"The file is not valid {chosen} ({error})."
            raise InputError(cause, "Save it as UTF-8, or set `encoding`.", where) from None
        chosen = _legacy_encoding(data)
        text = data.decode(chosen)
        warn(
            f"{where} is not UTF-8, and was read as {chosen}. If names look wrong, set `encoding`."
        )
    if "\0" in text:
        cause = "The file holds binary data where text was expected."
        raise InputError(cause, "Check the file, or set `format` or `encoding`.", where)
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.lstrip("\ufeff"), chosen


def _legacy_encoding(data: bytes) -> str:
    from charset_normalizer import from_bytes

    candidates = ["cp1252", "cp1250", "cp1251", "cp1253", "cp932", "gb18030", "cp949", "mac_roman"]
    best = from_bytes(data, cp_isolation=candidates).best()
    return best.encoding if best else "latin-1"


def read_text(path: Path, encoding: str | None = None) -> str:
    """A text file's content with `\\n` line ends, gzipped or not, in whatever encoding it has."""
    return decode(read_bytes(path), str(path), encoding)[0]
