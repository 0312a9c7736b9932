import contextvars
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lotproof.api.settings import Settings, active_settings
from lotproof.api.transport.json_limits import enforce_json_limits
from lotproof.errors import LimitExceeded

TEXT = st.text('[]{}",\\a')
VALUES = st.recursive(TEXT | st.integers(), lambda inner: st.lists(inner) | st.dictionaries(TEXT, inner), max_leaves=20)


def depth_of(value):
    if not isinstance(value, list | dict):
        return 0
    return 1 + max(map(depth_of, value.values() if isinstance(value, dict) else value), default=0)


def check(value, **settings):
    context = contextvars.copy_context()
    context.run(active_settings.set, Settings(**settings))
    context.run(enforce_json_limits, json.dumps(value).encode())


@given(VALUES)
def test_depth_is_measured_exactly_whatever_the_strings_hold(value):
    check([[value]], max_json_depth=depth_of(value) + 2)
    with pytest.raises(LimitExceeded, match="LOTPROOF_MAX_JSON_DEPTH"):
        check([[value]], max_json_depth=depth_of(value) + 1)


def test_a_string_may_span_the_chunks_of_the_scan():
    body = [["[," * 2**20], [[1, 2]]]
    check(body, max_json_depth=3, max_json_values=3)
    with pytest.raises(LimitExceeded, match="LOTPROOF_MAX_JSON_DEPTH"):
        check(body, max_json_depth=2)
    with pytest.raises(LimitExceeded, match="LOTPROOF_MAX_JSON_VALUES"):
        check(body, max_json_values=2)
