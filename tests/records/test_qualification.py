"""`lotproof qualify`: it passes a right service, and fails a wrong or absent one."""

import json
import os
import subprocess
import sys
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from lotproof import __version__
from lotproof.records.qualification.case import MISSING, Case, reference_cases, value_at
from lotproof.records.qualification.connection import Connection
from lotproof.records.qualification.run import qualify
from tests.support.examples import committed_document
from tests.support.server import free_port, running_server

CASES = reference_cases()


def run_command(folder, *arguments, key=""):
    command = [sys.executable, "-m", "lotproof", "qualify", "--output", "report.html", *arguments]
    environment = os.environ | {"LOTPROOF_API_KEY": key}
    result = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, timeout=600)
    return result, (folder / "report.html").read_text()


@contextmanager
def tampering_with(server, path, tamper):
    """The URL of a relay to the server that alters the JSON answers of one path."""

    class Relay(BaseHTTPRequestHandler):
        def relay(self):
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            answer = client.request(self.command, self.path, content=body)
            self.send_response(answer.status_code)
            self.end_headers()
            self.wfile.write(json.dumps(tamper(answer.json())).encode() if self.path == path else answer.content)

        do_GET = do_POST = relay  # noqa: N815

        def log_message(self, *_):
            pass

    with server.client() as client, HTTPServer(("127.0.0.1", 0), Relay) as relay:
        threading.Thread(target=relay.serve_forever, kwargs={"poll_interval": 0.01}).start()
        try:
            yield f"http://127.0.0.1:{relay.server_port}"
        finally:
            relay.shutdown()


def test_every_computing_operation_has_a_case():
    paths = committed_document()["paths"]
    operations = {f"{method.upper()} {path}" for path in paths if path.startswith("/v1") for method in paths[path]}
    assert {case.operation for case in CASES} == operations
    assert len(CASES) >= 100


def test_every_case_has_its_own_name_a_source_and_something_to_check():
    assert len({case.name for case in CASES}) == len(CASES)
    assert [case.name for case in CASES if not (case.source and (case.expected or case.contains))] == []
    assert [case.name for case in CASES if all(check.holds for check in case.checks(case.status, "{}"))] == []


@pytest.mark.slow
def test_an_answer_that_is_slightly_wrong_fails_its_case_alone(server, tmp_path):
    def tamper(answer):
        return answer | {"lower": answer["lower"] * 1.000001, "estimate": "<script>"}

    with tampering_with(server, "/v1/fits/mtbf", tamper) as url:
        result, report = run_command(tmp_path, "--url", url)
    assert result.returncode == 1
    failed = [line.partition("FAIL  ")[2] for line in result.stderr.splitlines() if "] FAIL" in line]
    assert failed == [case.name for case in CASES if case.path == "/v1/fits/mtbf"]
    assert '<tr class="failed"><td>/lower</td>' in report
    assert "&lt;script&gt;" in report
    assert all(part in report for part in (__version__, "Approved by", "Tolerance", "NIST/SEMATECH"))


def test_an_operation_without_a_case_fails_the_run(server):
    cases = [case for case in CASES if case.path == "/v1/fits/mtbf"]
    run = qualify(Connection(server.url), cases, lambda *_: None)
    assert (run.holds, run.failures) == (False, [])
    assert "POST /v1/fits" in run.untried_operations


def test_a_service_that_is_down_gets_a_report_that_says_so(tmp_path):
    result, report = run_command(tmp_path, "--url", f"http://127.0.0.1:{free_port()}")
    assert result.returncode == 1
    assert "did not answer" in report


@pytest.mark.slow
def test_the_key_is_read_from_the_environment_and_never_shown(tmp_path):
    with running_server(api_keys="the-right-key") as server:
        refused, report = run_command(tmp_path, "--url", server.url, key="a-wrong-key")
        assert (refused.returncode, "LOTPROOF_API_KEY" in report) == (1, True)
        assert "a-wrong-key" not in report + refused.stderr
        passed, report = run_command(tmp_path, "--url", server.url, key="the-right-key")
    assert passed.returncode == 0, [line for line in passed.stderr.splitlines() if "FAIL" in line]
    assert f"PASSED: {len(CASES)} of {len(CASES)}" in report
    assert "the-right-key" not in report + passed.stderr


@pytest.mark.parametrize(
    ("expected", "actual", "holds"),
    [
        (2.0, 2.001, True),
        (2.0, 2.003, False),
        (2000, 2001, False),
        (1, True, False),
        (1.0, None, False),
        ([1.0, 2.0], [1.0], False),
        (None, None, True),
    ],
)
def test_only_real_numbers_have_a_tolerance(expected, actual, holds):
    case = Case("", "", "", expected={"/a": expected}, tolerance=1e-3)
    assert [check.holds for check in case.checks(200, json.dumps({"a": actual}))] == [holds]


def test_pointers_reach_items_lengths_and_columns():
    answer = {"rows": [{"n": 4}, {"n": 7}]}
    pointers = ["/rows/1/n", "/rows/#", "/rows/*/n", "/rows/2/n", "/other"]
    assert [value_at(answer, pointer) for pointer in pointers] == [7, 2, [4, 7], MISSING, MISSING]
