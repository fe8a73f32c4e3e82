"""Bytes to text, in whichever encoding they were saved."""

import codecs
import re
from collections.abc import Sequence

import charset_normalizer

from ..errors import InputError
from .wording import option, quoted

# UTF-32 comes first, because its mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CODE_PAGES = [
    *(f"cp{page}" for page in (1252, 1250, 1251, 1253, 1254, 1257, 932, 936, 949, 950, 850)),
    "mac_roman",
]
_NOT_A_TABLE = re.compile(r'%PDF|\s*(<(\?xml|!doctype|html|table)|(\[\s*)?\{\s*")|\{\\rtf', re.I)


def decode(data: bytes, encoding: str | None, wanted: Sequence[str]) -> tuple[str, list[str]]:
    """The text of a file, with a note if its encoding had to be inferred.

    `wanted` holds the column names that the user typed: they show which code page is right.
    """
    notes = []
    encoding = _marked_encoding(data) if encoding is None or str(encoding) == "" else str(encoding)
    if encoding:
        text = _decode_as(data, encoding)
    else:
        try:
            text = data.decode("utf-8")
        except UnicodeDecodeError:
            page = _code_page(data[:200_000], wanted)
            text = data.decode(page, errors="replace")
            notes.append(
                f"The file is not UTF-8. It was read as {page}; digits are the same in every "
                f"code page. If a name looks wrong, set the encoding ({option('encoding')})."
            )
    text = text.replace("\ufeff", "").rstrip("\x00\x1a")
    if re.match(r'\s*\{\s*"format":\s*"mapod runs"', text):
        raise InputError("The file holds saved runs, not a table. Open it with load_runs.")
    if "\x00" in text and text.count("\n") > 2 and not re.search(r"[\x01-\x08\x0e-\x1f]", text):
        text = _without_nul_padding(text)
    if "\x00" in text or _NOT_A_TABLE.match(text):
        raise InputError("The file is not a text table or a workbook. Save it as CSV or xlsx.")
    return text, notes


def _without_nul_padding(text: str) -> str:
    """Fixed-width exports pad words with NULs. Anywhere else, NULs may stand for lost digits."""
    text = re.sub(r'(?<=[^\W\d])\x00+(?=[,;\t"\r\n ])', "", text)
    if "\x00" in text:
        line = text.count("\n", 0, text.index("\x00")) + 1
        raise InputError(
            f"Line {line} holds a NUL character, so the file may be damaged there. "
            "Check that line, and save the file again."
        )
    return text


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 still shows: every second byte of a digit is zero.
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > 10 * min(even, odd) + len(data[:2000]) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decode_as(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeError:
        raise InputError(
            f"The file is not valid {encoding} text. Set another encoding ({option('encoding')}), "
            "or save it again as CSV UTF-8."
        ) from None
    except (LookupError, ValueError):
        raise InputError(
            f"{quoted(encoding)} is not an encoding. Common ones are utf-8, utf-16 and cp1252."
        ) from None


def _code_page(sample: bytes, wanted: Sequence[str]) -> str:
    names = [name.strip().casefold() for name in wanted if not name.isascii()]
    for page in _CODE_PAGES if names else []:
        text = sample.decode(page, errors="replace").casefold()
        if all(name in text for name in names):
            return page
    # A lone accent or µ is too little for a detector, and is nearly always Western.
    words = b"\n".join(re.findall(rb"[^\r\n,;\t]*[\x80-\xff][^\r\n,;\t]*", sample[:20_000]))
    if not re.search(rb"[\x80-\xff]{3}", words):
        return "cp1252"
    best = charset_normalizer.from_bytes(words, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
