import pytest

from tests.api.helpers import HeldJob


@pytest.fixture
def job(tmp_path):
    return HeldJob(tmp_path, "first")


@pytest.fixture
def other_job(tmp_path):
    return HeldJob(tmp_path, "second")
