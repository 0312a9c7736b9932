"""CPU time to build a plan table that is not yet cached: python -m benchmarks.tables

`design` is the numeric core alone. `answer` adds the parsing, the JSON, its gzip and its ETag. Each is the least of
several runs. The rate at which cached tables are served is measured by benchmarks.load.
"""

import time
import timeit

from lotproof.api.ready_tables import ready_tables
from lotproof.api.schemas.table_queries import GroupTableQuery, SingleTableQuery
from lotproof.api.schemas.tables import GroupTable, SingleTable, table_fields
from lotproof.api.settings import Settings
from lotproof.api.transport.caching import Resource
from lotproof.api.transport.query import parse_query
from lotproof.plans.counts import BINOMIAL

SETTINGS = Settings()
READY = {table.name: table.url.partition("?")[2] for table in ready_tables("")}


def grid(**sizes):
    values = {
        "consumer_risk": lambda i: 0.25 / (i + 1),
        "time_ratio": lambda i: 0.25 + 0.05 * i,
        "life_ratio": lambda i: 2 + i,
        "acceptance_number": lambda i: i,
        "group_size": lambda i: 5 + i,
    }
    lists = [f"{name}={values[name](i)}" for name, size in sizes.items() for i in range(size)]
    return "&".join(["family=weibull&parameter=shape:2&measure=median", *lists])


CASES = {
    "single": grid(consumer_risk=4, acceptance_number=10, time_ratio=10),
    "group": grid(consumer_risk=4, life_ratio=5, group_size=4, time_ratio=5),
    "tlqw-sample-size-binomial": READY["tlqw-sample-size-binomial"],
    "omw-group-table-4": READY["omw-group-table-4"],
    "single, at the limit": grid(consumer_risk=10, acceptance_number=100, time_ratio=100),
}


def measure(name, text):
    grouped = "group_size" in text
    schema = GroupTableQuery if grouped else SingleTableQuery
    query = parse_query(schema, text.encode())

    def design():
        tabulation = query.tabulation(SETTINGS.max_sample_size)
        return tabulation.group(query.group_size) if grouped else tabulation.single(query.acceptance_number, BINOMIAL)

    def answer():
        fields = table_fields(parse_query(schema, text.encode()).tabulation(SETTINGS.max_sample_size), design())
        found = (
            GroupTable(**fields, rule=query.rule)
            if grouped
            else SingleTable(**fields, counts=query.counts, life_ratios=query.life_ratio)
        )
        return Resource.of(found.model_dump_json().encode(), {}, SETTINGS)

    repeats = 20 if query.cells < 10_000 else 2
    core, whole = (min(timeit.repeat(f, timer=time.process_time, number=1, repeat=repeats)) for f in (design, answer))
    print(f"{name:28}{query.cells:8,} cells   design {core * 1e3:7.2f} ms   answer {whole * 1e3:7.2f} ms")


if __name__ == "__main__":
    for case in CASES.items():
        measure(*case)
