"""The file in a request's body, and the limits on reading it. Both are for use in a worker."""

import re

from lotproof.api.schemas.encoded_file import EncodedFile
from lotproof.api.settings import current_settings
from lotproof.api.transport.json_limits import enforce_json_limits
from lotproof.api.transport.validation import parse_body
from lotproof.tables.options import FileLimits

_ENCODED_FILE = re.compile(rb'(?:\xef\xbb\xbf)?\s*\{\s*"content_base64"')
# Encoders end each line of 60 to 76 characters, and the last, with a break that JSON may or may not have escaped.
_WRAPPED = re.compile(rb'[^:]*:\s*"(?:[\w+/=]|\\/){60,100}(?:\\[rn]|[\r\n])|[^:]*:\s*"[\w+/=]{,60}(?:\\[rn]|[\r\n])+"')
_BREAK = re.compile(rb"\\[rn]|[\r\n]")


def file_content(body: bytes) -> bytes:
    """The file's bytes, whether they came as they are or as an `EncodedFile`."""
    if not _ENCODED_FILE.match(body):
        return body
    enforce_json_limits(body := _BREAK.sub(b"", body) if _WRAPPED.match(body) else body)
    return parse_body(EncodedFile, body).content_base64


def file_limits() -> FileLimits:
    settings = current_settings()
    return FileLimits(settings.max_unpacked_bytes, settings.max_observations, settings.max_levels)
