import pytest

from tests.plans.guarded.cases import PATH, PILOT, TWO_RISKS, WEIBULL


@pytest.fixture(scope="session")
def ask(post):
    """Both risks at the median, from twenty Weibull failures. A field that is set to None is left out."""

    def send(test_time=500, status=200, life=None, **changes):
        life_test = {"measure": "median", "specified_life": 1000, "test_time": test_time} | (life or {})
        body = {"data": {"failures": PILOT}, "model": WEIBULL, "life_test": life_test, **TWO_RISKS} | changes
        return post(PATH, {name: value for name, value in body.items() if value is not None}, status)

    return send
