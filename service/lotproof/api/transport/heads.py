"""A request's URL and header fields: their limits, and the fields that list preferences."""

import re
from urllib.parse import unquote

from starlette.types import Scope

from lotproof.api.transport.problems import HeadersTooLarge, UrlTooLong

# For the URL, and again for the headers: what the shipped nginx allows a line.
MAX_HEAD_PART_BYTES = 64 * 1024
# Of a list of preferences, only so much is read.
_MAX_PREFERENCES_BYTES = 1000
_WEIGHT = re.compile(rb";\s*q=([^;]*)")
_VALID_WEIGHT = re.compile(rb"[01](\.\d*)?\s*")
_SCHEME_AND_HOST = re.compile(rb"(?i)https?://[^/]*")

Headers = list[tuple[bytes, bytes]]


def check_head_size(url_bytes: int, header_bytes: int) -> None:
    if url_bytes > MAX_HEAD_PART_BYTES:
        raise UrlTooLong(f"The URL exceeds the limit of {MAX_HEAD_PART_BYTES:,} bytes. Ask for less at a time.")
    if header_bytes > MAX_HEAD_PART_BYTES:
        raise HeadersTooLarge(f"The headers exceed the limit of {MAX_HEAD_PART_BYTES:,} bytes. Send fewer.")


def drop_scheme_and_host(scope: Scope) -> None:
    """Reduce a target in absolute form, as a caller set up for a proxy sends it, to its path (RFC 9112, 3.2.2)."""
    if found := _SCHEME_AND_HOST.match(scope["raw_path"]):
        scope["raw_path"] = scope["raw_path"][found.end() :] or b"/"
        scope["path"] = unquote(scope["raw_path"])


def field_value(headers: Headers, name: bytes) -> bytes:
    """A header's value, with its lines joined. Empty if there is none."""
    return b",".join([value for each, value in headers if each == name])


def preferences(value: bytes) -> dict[bytes, float]:
    """The weight of each entry of Accept or Accept-Encoding, in the order given (RFC 9110, 12.4.2)."""
    weights = {}
    for entry in value[:_MAX_PREFERENCES_BYTES].lower().split(b","):
        weight = found[1] if (found := _WEIGHT.search(entry)) else b"1"
        if _VALID_WEIGHT.fullmatch(weight):
            weights[entry.partition(b";")[0].strip()] = float(weight)
    return weights
