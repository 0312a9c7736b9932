import json
import socket
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from http.client import HTTPResponse

import httpx
import psutil
from prometheus_client.parser import text_string_to_metric_families

from tests.support.server import eventually, running_server

EVALUATION = {"distribution": {"family": "exponential"}, "times": [1]}


def rigged_server(*arguments, **settings):
    return running_server(*arguments, command=(sys.executable, "-m", "tests.api.rig.serve", "serve"), **settings)


def open_request(url, content, declared=None):
    """A socket on which a heavy request has been sent, for the test to read or to drop."""
    connection = socket.create_connection(("127.0.0.1", httpx.URL(url).port), timeout=60)
    head = b"POST /v1/rig/heavy HTTP/1.1\r\nHost: a\r\nContent-Length: %d\r\n\r\n" % (declared or len(content))
    connection.sendall(head + content)
    return connection


def exchange_raw(url, *packets):
    """The response to bytes that no HTTP client would send, or not in these pieces."""
    with socket.create_connection(("127.0.0.1", httpx.URL(url).port), timeout=60) as connection:
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        for packet in packets:
            connection.sendall(packet)
            time.sleep(0.005)
        return read_response(connection)


def read_response(connection):
    with HTTPResponse(connection) as response:
        response.begin()
        return httpx.Response(response.status, headers=response.getheaders(), content=response.read())


def problem(response, status, code):
    assert response.status_code == status, response.text[:500]
    assert response.headers["content-type"] == "application/problem+json"
    document = response.json()
    assert (document["status"], document["code"]) == (status, code)
    return document


def log_entries(server):
    return [json.loads(line) for line in server.log.read_text().splitlines()]


def metric(client, name, **labels):
    families = text_string_to_metric_families(client.get("/metrics").text)
    return sum(s.value for f in families for s in f.samples if s.name == name and labels.items() <= s.labels.items())


def has_ended(process_id):
    try:
        return psutil.Process(process_id).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


class HeldJob:
    """A heavy request that runs until it is released."""

    def __init__(self, directory, name):
        self._started, self._until = directory / f"{name}.started", directory / f"{name}.until"
        self.body = {"started": str(self._started), "until": str(self._until)}

    def worker(self):
        return int(eventually(lambda: self._started.exists() and self._started.read_text()))

    def release(self):
        self._until.touch()

    @contextmanager
    def sent_to(self, server):
        with ThreadPoolExecutor(1) as threads:
            url = f"{server.url}/v1/rig/heavy"
            try:
                yield threads.submit(httpx.post, url, json=self.body, timeout=120, trust_env=False)
            finally:
                self.release()
