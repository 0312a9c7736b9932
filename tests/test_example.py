import os
import re
import subprocess
import sys
from itertools import groupby
from pathlib import Path

EXAMPLES = Path(__file__).parent.parent / "examples"


def printed_by(example, server, *more):
    command = [sys.executable, EXAMPLES / example, server.url, *more]
    return subprocess.check_output(command, text=True, env=os.environ | {"no_proxy": "127.0.0.1"}, timeout=120)


def test_the_windshield_example_runs_the_whole_job(server):
    printed = printed_by("windshield.py", server)
    assert "converged, log-likelihood -127.9968" in printed
    assert "Plan: 172 groups, acceptance number 2" in printed
    assert "Decision: accept" in printed


def test_the_inspection_example_takes_30_lots_through_every_severity(server, tmp_path):
    printed = printed_by("incoming_inspection.py", server, tmp_path / "sheet.html")
    severities = re.findall(r"^Lot +\d+: (?:accept|reject), with major \d+ on (\w+)", printed, re.M)
    assert len(severities) == 30
    assert [severity for severity, _ in groupby(severities)] == ["normal", "reduced", "normal", "tightened", "normal"]
    assert "30 records verify." in printed
    assert "Lot L-30" in (tmp_path / "sheet.html").read_text(encoding="utf-8")


def test_the_accelerated_example_ends_in_a_sheet_that_names_the_condition(server, tmp_path):
    assert "Decision: accept" in printed_by("accelerated_test.py", server, tmp_path / "sheet.html")
    assert "250 h at Temp 125 °C" in (tmp_path / "sheet.html").read_text(encoding="utf-8")
