import os

# Before numpy loads: test processes run side by side.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import settings

from tests.support.server import running_server

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Whatever uses a browser is slow. Files with slow tests go first, so that the processes finish together."""
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker("slow")
    slow_files = {item.path for item in items if item.get_closest_marker("slow")}
    items.sort(key=lambda item: item.path not in slow_files)


@pytest.fixture(scope="session")
def server():
    with running_server() as running:
        yield running


@pytest.fixture(scope="session")
def client(server):
    with server.client() as client:
        yield client


@pytest.fixture(scope="session")
def post(client):
    """post(path, body, status=200) gives the JSON answer, having checked the status."""

    def send(path, body, status=200):
        response = client.post(path, json=body)
        assert response.status_code == status, response.text[:2000]
        return response.json()

    return send
