"""Bytes to text."""

import codecs
import re
from typing import NamedTuple

from lotproof.errors import InvalidRequest, UnreadableFile

# UTF-32 first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
ASSUMED_CODE_PAGE = "cp1252"
_ESCAPED_BYTES = {0xDC00 + byte: bytes([byte]).decode(ASSUMED_CODE_PAGE, "replace") for byte in range(128, 256)}
_CODE_PAGES = re.compile(r"utf|cp\d|iso|mac|koi|gb|big5|euc|shift_jis|ascii|tis")
_OTHER_FORMATS = {
    "a PDF": rb"%PDF",
    "an image": rb"\x89PNG|\xff\xd8\xff|GIF8",
    "compressed": rb"\x1f\x8b|7z\xbc\xaf|Rar!|\xfd7zXZ",
    "HTML or XML, whatever its name": rb"(?i)(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|table|meta)",
    "JSON": rb'\s*(\{\s*"|\[\s*[\[{])',
}
_ADVICE = "Send CSV, TSV, plain text, xlsx, xls or ods."


class Text(NamedTuple):
    text: str
    encoding: str


def decode(content: bytes, encoding: str | None) -> Text:
    """The text, with every line ending in a line feed."""
    for name, signature in _OTHER_FORMATS.items():
        if re.match(signature, content[:1000]):
            raise UnreadableFile(f"The file is {name}. {_ADVICE}")
    encoding = _known(encoding) if encoding else _declared(content)
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeError as error:
        if encoding:
            raise UnreadableFile(f"The file is not valid {encoding}: {error}. Set encoding.", "/encoding") from None
        # Byte by byte, since a UTF-8 file that was edited in an old program holds both.
        text, encoding = content.decode("utf-8", "surrogateescape").translate(_ESCAPED_BYTES), ASSUMED_CODE_PAGE
    # DOS ends a file with Ctrl-Z, fixed-width exports pad with NUL, and joined files keep their byte-order marks.
    text = text.rstrip("\x1a").replace("\ufeff", "").replace("\u200b", "")
    if "\0" in text:
        text = re.sub(r"\0+(?![\w.\0])|(?<!\0)(\0+)", lambda run: "\ufffd" if run[1] else "", text)
    if re.search(r"[\x01-\x08\x0e-\x19]", text[:4096]):
        raise UnreadableFile(f"The file is neither text nor a workbook. {_ADVICE}")
    return Text(text.replace("\r\n", "\n").replace("\r", "\n"), encoding or "utf-8")


def _known(encoding: str) -> str:
    try:
        name = codecs.lookup(encoding).name
    except (LookupError, ValueError):
        name = ""
    if not _CODE_PAGES.match(name) or name == "utf-7":
        raise InvalidRequest("Unknown encoding. Use a name such as utf-8, cp1251, shift_jis or gbk.", "/encoding")
    return name


def _declared(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero in every other byte.
    start = content[:2000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < max(even, odd) / 10:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
