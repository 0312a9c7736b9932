import pytest


@pytest.fixture(scope="module")
def sheet(client):
    """sheet(body) gives the page."""

    def send(body, path="/v1/sheets"):
        response = client.post(path, json=body)
        assert response.status_code == 200, response.text
        assert response.headers["content-type"] == "text/html; charset=utf-8"
        return response.text

    return send
