import re
from contextlib import nullcontext

import pytest

from tests.support.tools import chromium
from tests.web.driver import opened


# Not for the session: while Playwright is open, no other test in the process can run an event loop.
@pytest.fixture(scope="module")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture(scope="module")
def shared_tab(browser, server):
    """For a file whose tests open no other tab and add no script to theirs."""
    with opened(browser, server.url) as page:
        yield page


@pytest.fixture
def user(request, browser, server):
    """Someone at the first screen."""
    shared = "shared_tab" in request.fixturenames and request.getfixturevalue("shared_tab")
    if shared:
        shared.start_afresh(server.url)
    with nullcontext(shared) if shared else opened(browser, server.url) as page:
        yield page
    # Chromium itself logs every refusal.
    assert [error for error in page.errors if not re.search("status of (422|503)", error)] == []


@pytest.fixture
def workbench(user):
    """Someone about to design a life test."""
    user.visit("life-test")
    return user
