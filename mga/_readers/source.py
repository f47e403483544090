"""From a path, a file object or bytes to the content, and from bytes to text."""

from __future__ import annotations

import codecs
import os
import re
from typing import Any

from mga._base.checks import show
from mga._readers.errors import ReadError
from mga._readers.log import ReadLog

MAX_BYTES = 2**29

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
#: What spreadsheets on Windows save as plain CSV.
_CODE_PAGES = [*(f"cp{n}" for n in range(1250, 1259)), "cp874", "cp932", "cp949", "gb18030", "big5"]
_STRAY, _BEYOND_ASCII = re.compile("[\udc80-\udcff]"), re.compile(r"[^\0-\x7f]")
#: Text in a code page is valid UTF-8 only by chance, in far fewer of its letters than this.
_LETTERS_PER_STRAY, _LETTERS_SAMPLED = 5, 2**20
#: Other alphabets, read as cp1252, give runs of accents, or symbols where letters belong.
_NOT_WESTERN = re.compile(
    r"[^\0-\x7f]{3}|[\ufffd¹³¥£¯ðþýÐÞÝ]\w|\w[\ufffd¹¥¯ðþýÐÞÝ]|[^\W\d]¿[^\W\d]"
)
_NOT_TEXT = re.compile(r"[\x00-\x08\x0e-\x19]")
_CODE_FENCE = re.compile(r"^```.*", re.MULTILINE)


def path_of(source: Any) -> str | None:
    """The file's path, where the source has one."""
    path = source if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    return os.fsdecode(path) if isinstance(path, str | os.PathLike) else None


def content_of(source: Any, log: ReadLog) -> bytes | str:
    if isinstance(source, bytes | bytearray | memoryview):
        return _within_limit(bytes(source))
    if not isinstance(source, str | os.PathLike) and not hasattr(source, "read"):
        raise TypeError(
            f"source must be a path, a file object, bytes or a DataFrame, not {show(source)}"
        )
    try:
        content = _fetch(source)
    except UnicodeError as error:
        raise ReadError(
            f"the file object cannot decode its content ({error}); open it in binary mode, "
            f"and give {log.spell('encoding')} if need be"
        ) from None
    except (OSError, ValueError) as error:
        raise ReadError(f"cannot be read: {getattr(error, 'strerror', None) or error}") from error
    return _within_limit(content)


def _fetch(source: Any) -> bytes | str:
    if isinstance(source, str | os.PathLike):
        with open(source, "rb") as file:
            _check_length(os.fstat(file.fileno()).st_size)
            return _fetch(file)
    # Standard input may carry a workbook or a legacy encoding, which its text layer would spoil.
    stream = source.buffer if path_of(source) == "<stdin>" and hasattr(source, "buffer") else source
    chunks, length = [stream.read(2**20)], 0
    while chunks[-1]:
        length += len(chunks[-1])
        _check_length(length)
        chunks.append(stream.read(2**20))
    return "".join(chunks) if isinstance(chunks[0], str) else b"".join(chunks)


def _check_length(length: int) -> None:
    if length > MAX_BYTES:
        raise ReadError(f"it is larger than the limit of {MAX_BYTES >> 20} MiB")


def _within_limit(content: bytes | str) -> bytes | str:
    _check_length(len(content))
    return content


def text_of(content: bytes | str, log: ReadLog) -> str:
    """The content as text with plain line ends. Line numbers stay as they are in the file."""
    text = content if isinstance(content, str) else _decode(content, log)
    text = text.lstrip("\ufeff").rstrip("\x1a\0").replace("\r\r\n", "\n")
    text = _CODE_FENCE.sub("", text.replace("\r\n", "\n").replace("\r", "\n"))
    if not text.strip():
        raise ReadError("the file is empty")
    if len(_NOT_TEXT.findall(text[:4096])) > 2 + len(text[:4096]) // 50 or text.startswith("%PDF"):
        raise ReadError("this is neither text nor a workbook (xlsx, xls or ods)")
    return text


def _decode(data: bytes, log: ReadLog) -> str:
    encoding = log.options.encoding or _marked_encoding(data)
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding is not None:
            raise ReadError(
                f"byte {error.start + 1:,} is not valid {show(encoding)}; "
                f"name the right encoding with {log.spell('encoding')}"
            ) from None
    except (LookupError, ValueError):
        raise ReadError(f"{show(encoding)} is not a known text encoding") from None
    if (text := _with_stray_bytes(data)) is not None:
        assumed = "the encoding is utf-8, but for a few bytes in cp1252"
        log.assume(assumed, f"{log.spell('encoding')} names another")
        return text
    encoding = _code_page(data)
    log.assume(f"the encoding is {encoding}", f"{log.spell('encoding')} names another")
    return data.decode(encoding, errors="replace")


def _with_stray_bytes(data: bytes) -> str | None:
    """UTF-8 into which another program has written a few letters, or None."""
    text = data.decode(errors="surrogateescape")
    n_stray = len(_STRAY.findall(text, 0, _LETTERS_SAMPLED))
    if len(_BEYOND_ASCII.findall(text, 0, _LETTERS_SAMPLED)) <= _LETTERS_PER_STRAY * n_stray:
        return None
    return _STRAY.sub(
        lambda byte: byte[0].encode(errors="surrogateescape").decode("cp1252", "replace"), text
    )


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero half of each digit and delimiter.
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if abs(even - odd) > len(data[:2000]) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _code_page(data: bytes) -> str:
    # Digits say nothing of the language, and would drown the few words that do.
    words = re.findall(rb"[^\0-\x40]+", data[: 2**20])
    sample = b" ".join([word for word in words if not word.isascii()][:2000])
    if not _NOT_WESTERN.search(sample.decode("cp1252", errors="replace")):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return "cp1252" if best is None else best.encoding
