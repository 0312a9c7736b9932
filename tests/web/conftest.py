import re

import pytest

from tests.support.tools import chromium
from tests.web.driver import opened


# Not for the session: while Playwright is open, no other test in the process can run an event loop.
@pytest.fixture(scope="module")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture
def user(browser, server):
    """Someone at the first screen."""
    with opened(browser, server.url) as page:
        yield page
    # Chromium itself logs every refusal.
    assert [error for error in page.errors if not re.search("status of (422|503)", error)] == []


@pytest.fixture
def workbench(user):
    """Someone about to design a life test."""
    user.visit("life-test")
    return user
