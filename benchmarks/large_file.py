"""Time and memory to read a large file and fit a Weibull to it, over HTTP. Linux only.

    python -m benchmarks.large_file [--rows 10000 100000 1000000] [--layouts status counts ...] [--repeats 3]

Each case gets a fresh server. `wall` runs from the upload to the fit, and includes the client's work of passing `data`
from one answer to the next request. `cpu` is the server's, with its workers. Both are the least of the repeats.
`memory` adds up the peaks of all the server's processes, which overstates their joint peak.
"""

import argparse
import datetime
import io
import os
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
from pydantic_core import from_json, to_json

from tests.support.server import running_server

SHAPE, SCALE = 1.8, 1000.0


def sample(rows):
    """Weibull lives under random right censoring, as (time, failed)."""
    random = np.random.default_rng(0)
    lives, ends = SCALE * random.weibull(SHAPE, rows), random.uniform(500, 2500, rows)
    return list(zip((np.minimum(lives, ends).round(4) + 0.0001).tolist(), (lives < ends).tolist(), strict=True))


def as_text(header, line):
    return lambda units: (header + "\n" + "".join(line(i, *unit) + "\n" for i, unit in enumerate(units))).encode()


def as_xlsx(units):
    import openpyxl

    book, stream = openpyxl.Workbook(write_only=True), io.BytesIO()
    sheet = book.create_sheet()
    for row in [("Hours", "Status"), *((t, "F" if failed else "S") for t, failed in units)]:
        sheet.append(row)
    book.save(stream)
    return stream.getvalue()


def german(t):
    return f"{t:,.4f}".translate({ord(","): ".", ord("."): ","})


def dated(form):
    """The lives as days between two dates, in which the starts are spread over ten years."""

    def line(i, t, failed):
        start = datetime.datetime(2010, 1, 1) + datetime.timedelta(seconds=i * 7919 % 315_000_000)
        return f"SN{i:07},{start:{form}},{start + datetime.timedelta(days=t):{form}},{'F' if failed else 'S'}"

    return as_text("Serial,Installed,Removed,Status", line)


LAYOUTS = {
    "status": as_text("Hours,Status", lambda i, t, failed: f"{t:.4f},{'F' if failed else 'S'}"),
    "wide": as_text(
        "Serial,Hours,Status,Supplier,Tested",
        lambda i, t, failed: (
            f"SN{i:07},{t:.4f},{'failed' if failed else 'suspended'},Plant {i % 7},2024-03-{10 + i % 19}"
        ),
    ),
    "grouped": as_text("Stunden;Ausfall", lambda i, t, failed: f"{german(t)};{failed:d}"),
    "inspections": as_text(
        "Lower,Upper", lambda i, t, failed: f"{t // 50 * 50:.0f},{t // 50 * 50 + 50:.0f}" if failed else f"{t:.4f},"
    ),
    "counts": as_text("Hours,Status,Count", lambda i, t, failed: f"{t:.4f},{'F' if failed else 'S'},{2 + i % 3}"),
    "dates": dated("%d/%m/%Y"),
    "named_months": dated("%d-%b-%y"),
    "timestamps": dated("%Y-%m-%dT%H:%M:%SZ"),
    "durations": as_text(
        "Run time,Status",
        lambda i, t, failed: f"{t // 1:.0f}:{t * 60 % 60 // 1:02.0f}:{i % 59 + 1:02},{'F' if failed else 'S'}",
    ),
    "xlsx": as_xlsx,
}


def family(pid):
    yield pid
    for children in Path(f"/proc/{pid}/task").glob("*/children"):
        with suppress(OSError):
            for child in children.read_text().split():
                yield from family(int(child))


def cpu_seconds(pid):
    # User and system time, of each process and of the children that it has waited for.
    fields = (Path(f"/proc/{member}/stat").read_text().rpartition(")")[2].split()[11:15] for member in family(pid))
    return sum(int(ticks) for four in fields for ticks in four) / os.sysconf("SC_CLK_TCK")


def peak_megabytes(pid):
    statuses = (Path(f"/proc/{member}/status").read_text() for member in family(pid))
    return sum(int(status.partition("VmHWM:")[2].split()[0]) for status in statuses) * 1024 / 1e6


def read_and_fit(client, content):
    start = time.perf_counter()
    answer = client.post("/v1/data", content=content).raise_for_status()
    read = time.perf_counter() - start
    request = to_json({"data": from_json(answer.content)["data"], "model": {"family": "weibull"}})
    fit = client.post("/v1/fits", content=request).raise_for_status().json()
    return time.perf_counter() - start, read, fit["distribution"]["parameters"]["shape"]


def measure(content, repeats):
    with running_server("--workers", "1") as server, server.client() as client:
        read_and_fit(client, LAYOUTS["status"](sample(100)))
        pid, runs = server.process.pid, []
        for _ in range(repeats):
            before = cpu_seconds(pid)
            runs.append((*read_and_fit(client, content), cpu_seconds(pid) - before))
        return *map(min, zip(*runs, strict=True)), peak_megabytes(pid)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--rows", type=int, nargs="+", default=[100_000, 1_000_000])
    parser.add_argument("--layouts", nargs="+", choices=LAYOUTS, default=list(LAYOUTS))
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    print(f"| layout | rows | file MB | wall s | of which reading | cpu s | memory MB | shape (true {SHAPE}) |")
    print("|---" * 8 + "|")
    for layout in arguments.layouts:
        for rows in arguments.rows:
            content = LAYOUTS[layout](sample(rows))
            wall, read, shape, cpu, memory = measure(content, arguments.repeats)
            figures = f"{len(content) / 1e6:.1f} | {wall:.2f} | {read:.2f} | {cpu:.2f} | {memory:.0f} | {shape:.3f}"
            print(f"| {layout} | {rows:,} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
