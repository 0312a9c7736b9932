"""Limits on the shape of a JSON body, checked on its bytes before a parser builds anything from them."""

import numpy as np

from lotproof.api.settings import current_settings, enforce_limit

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{},'))
_CHUNK = 2**20


def enforce_json_limits(body: bytes) -> None:
    settings = current_settings()
    if body.count(b"[") + body.count(b"{") <= settings.max_json_depth and body.count(b",") < settings.max_json_values:
        return
    unescaped = body.replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = np.frombuffer(unescaped.translate(None, _NOT_STRUCTURE), np.uint8)
    depth, values, in_string = 0, 1, False
    for start in range(0, len(marks), _CHUNK):
        chunk = marks[start : start + _CHUNK]
        quoted = np.logical_xor.accumulate(chunk == ord('"')) ^ in_string
        in_string, bare = quoted[-1], np.where(quoted, 0, chunk)
        opens, closes = (bare == ord("[")) | (bare == ord("{")), (bare == ord("]")) | (bare == ord("}"))
        depths = depth + np.cumsum(opens.astype(np.int8) - closes)
        enforce_limit("max_json_depth", depths.max(), "levels of nesting")
        depth, values = depths[-1], values + int(np.count_nonzero(bare == ord(",")))
    enforce_limit("max_json_values", values, "JSON values")
