"""A request's body to the file's bytes, and those to text."""

import codecs
import re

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
_OPENING = re.compile(rb"(?i)(?:\r\n)?(--[^\r\n]{1,70})\r\n(?:[\w-]+:[^\r\n]*\r\n){0,8}content-disposition:")


def without_envelope(body: bytes) -> bytes:
    """The file alone. A form is told by the body, since the content type of an upload is often wrong."""
    opening = _OPENING.match(body)
    if not opening:
        return body
    parts = body[opening.end(1) :].split(b"\r\n" + opening[1], 2)
    headers, _, content = parts[0].partition(b"\r\n\r\n")
    encoded = re.search(rb"(?i)content-transfer-encoding: *(base64|quoted)", headers)
    if len(parts) != 2 or not parts[1].startswith(b"--") or encoded:
        raise UnreadableFile("A form upload must hold exactly one part, the file as it is. Options go in the query.")
    return content


def decode(content: bytes, encoding: str | None) -> tuple[str, str]:
    """The text, with every line ending in a line feed, and its encoding."""
    for name, signature in _OTHER_FORMATS.items():
        if re.match(signature, content[:1000]):
            raise UnreadableFile(f"The file is {name}. {_ADVICE}")
    encoding = encoding and _known(encoding)
    # A mapping that records the assumed code page must read as the assumption did.
    encoding = _declared(content) if encoding in (None, "", ASSUMED_CODE_PAGE) else encoding
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeError as error:
        if encoding:
            raise UnreadableFile(
                f"The file is not valid {encoding}: {error}. Name its encoding.", "/encoding"
            ) from None
        # Byte by byte, since a UTF-8 file that was edited in an old program holds both.
        text, encoding = content.decode("utf-8", "surrogateescape").translate(_ESCAPED_BYTES), ASSUMED_CODE_PAGE
    # DOS ends a file with Ctrl-Z, fixed-width exports pad with NUL, and joined files keep their byte-order marks.
    text = text.rstrip("\x1a").replace("\ufeff", "").replace("\u200b", "")
    if "\0" in text:
        text = re.sub(r"\0+(?![\w.\0])|(?<!\0)(\0+)", lambda run: "\ufffd" if run[1] else "", text)
    if re.search(r"[\x01-\x08\x0e-\x19]", text[:4096]):
        raise UnreadableFile(f"The file is neither text nor a workbook. {_ADVICE}")
    return text.replace("\r\n", "\n").replace("\r", "\n"), encoding or "utf-8"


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
