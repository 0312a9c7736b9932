"""Answers kept as ready bytes, and served by the rules of RFC 9110 and RFC 9111."""

import re
import zlib
from collections.abc import Mapping
from hashlib import sha256
from typing import NamedTuple, Self

from cachetools import LRUCache
from fastapi import Response

from lotproof.api.settings import Settings
from lotproof.api.transport.heads import Headers, field_value, preferences
from lotproof.api.transport.problems import problem_response

# A table changes only with a release or a limit, and asking whether it has costs a 304.
_MAX_AGE = 3600
# Bytes that an entry takes beyond its bodies or its query: headers, tuples and the cache's own records.
_ENTRY_OVERHEAD, _ALIAS_OVERHEAD = 3000, 500
_BODY_HEADERS = ("content-type", "content-disposition", "content-encoding", "content-length")
_ENTITY_TAG = re.compile(rb'(W/)?("[^"]*")')


class _Ready(Response):
    """A response whose headers are already encoded."""

    def __init__(self, status_code: int, headers: Headers, body: bytes) -> None:
        # Middleware adds to the list.
        self.status_code, self.raw_headers, self.body, self.background = status_code, list(headers), body, None


class _Representation(NamedTuple):
    body: bytes
    etag: bytes
    headers: Headers
    not_modified_headers: Headers


class Resource(NamedTuple):
    """An answer in both codings, ready for conditional requests."""

    plain: _Representation
    gzipped: _Representation

    @classmethod
    def of(cls, body: bytes, headers: Mapping[str, str], settings: Settings) -> Self:
        """Header names are in lower case. A `cache-control` among them replaces the usual hour."""
        # A shared cache must not hand an answer that needed a key to a caller without one.
        audience = "private" if settings.api_keys else "public"
        digest = sha256(body).hexdigest()[:32]

        def represent(content: bytes, etag: str, coding: Mapping[str, str]) -> _Representation:
            caching = {"etag": etag, "cache-control": f"{audience}, max-age={_MAX_AGE}", "vary": "Accept-Encoding"}
            every = {**caching, **headers, **coding, "content-length": str(len(content))}
            # A 304 repeats the rest, so that a stored page takes up a new release's security policy.
            repeated = {name: value for name, value in every.items() if name not in _BODY_HEADERS}
            return _Representation(content, etag.encode(), _encoded(every), _encoded(repeated))

        gzipped = represent(zlib.compress(body, wbits=31), f'"{digest}-gzip"', {"content-encoding": "gzip"})
        return cls(represent(body, f'"{digest}"', {}), gzipped)

    @property
    def size(self) -> int:
        return len(self.plain.body) + len(self.gzipped.body) + _ENTRY_OVERHEAD

    def respond(self, request_headers: Headers) -> Response:
        chosen = self.gzipped if _prefers_gzip(field_value(request_headers, b"accept-encoding")) else self.plain
        if (wanted := field_value(request_headers, b"if-match")) and not _matches(wanted, chosen.etag, weakly=False):
            return problem_response(412, "precondition_failed", "The answer no longer has the ETag in If-Match.")
        if _matches(field_value(request_headers, b"if-none-match"), chosen.etag, weakly=True):
            return _Ready(304, chosen.not_modified_headers, b"")
        return _Ready(200, chosen.headers, chosen.body)


def _encoded(headers: Mapping[str, str]) -> Headers:
    return [(name.encode(), value.encode()) for name, value in headers.items()]


def _matches(field: bytes, etag: bytes, *, weakly: bool) -> bool:
    return field.strip() == b"*" or any(
        tag == etag and (weakly or not weak) for weak, tag in _ENTITY_TAG.findall(field)
    )


def _prefers_gzip(accept_encoding: bytes) -> bool:
    weights = {coding.removeprefix(b"x-"): weight for coding, weight in preferences(accept_encoding).items()}
    others = weights.get(b"*", 0.0)
    weight = weights.get(b"gzip", others)
    return weight > 0 and weight >= weights.get(b"identity", others)


class ResourceCache:
    """The most recently used resources, by normalised request, within a number of bytes.

    A request's own spelling is remembered too, so that a repeat is not parsed, which would add a third to its cost.
    """

    def __init__(self, max_bytes: int) -> None:
        for_spellings = max_bytes // 8
        self._resources: LRUCache[bytes, Resource] = LRUCache(max_bytes - for_spellings, lambda found: found.size)
        self._spellings: LRUCache[bytes, tuple[bytes, int]] = LRUCache(for_spellings, lambda entry: entry[1])

    def find_spelling(self, spelling: bytes) -> Resource | None:
        try:
            return self._resources[self._spellings[spelling][0]]
        except KeyError:
            return None

    def find(self, key: bytes) -> Resource | None:
        return self._resources.get(key)

    def keep(self, spelling: bytes, key: bytes, resource: Resource) -> None:
        """`key` is a digest, or otherwise short. What could never fit is not kept."""
        if resource.size <= self._resources.maxsize:
            self._resources[key] = resource
        if (size := len(spelling) + _ALIAS_OVERHEAD) <= self._spellings.maxsize:
            self._spellings[spelling] = key, size
