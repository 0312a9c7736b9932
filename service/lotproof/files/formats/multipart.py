"""The file inside a form upload, as `curl -F` and HTML forms send it."""

import re

from lotproof.errors import UnreadableFile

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
