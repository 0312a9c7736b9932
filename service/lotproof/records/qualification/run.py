"""A run of the reference cases against a service."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from lotproof.records.qualification.case import Case, Check, parsed, value_at
from lotproof.records.qualification.connection import Connection, NoAnswer

# These compute nothing.
_EXEMPT_OPERATIONS = {"GET /health", "GET /metrics"}


@dataclass(frozen=True)
class Outcome:
    case: Case
    checks: tuple[Check, ...]

    @property
    def holds(self) -> bool:
        return all(check.holds for check in self.checks)


@dataclass(frozen=True)
class Qualification:
    url: str
    cases: int
    service_version: str | None = None
    outcomes: tuple[Outcome, ...] = ()
    operations: tuple[str, ...] = ()
    """The computing operations that the service says it has."""
    fault: str | None = None
    """Why the run ended early."""

    @property
    def failures(self) -> list[Outcome]:
        return [outcome for outcome in self.outcomes if not outcome.holds]

    @property
    def untried_operations(self) -> list[str]:
        return sorted(set(self.operations) - {outcome.case.operation for outcome in self.outcomes})

    @property
    def holds(self) -> bool:
        return not (self.fault or self.failures or self.untried_operations)


def qualify(service: Connection, cases: Sequence[Case], progress: Callable[[int, Outcome], None]) -> Qualification:
    version = fault = None
    operations: tuple[str, ...] = ()
    outcomes: list[Outcome] = []
    try:
        version, operations = _identify(service)
        for outcome in _outcomes(service, cases):
            outcomes.append(outcome)
            progress(len(outcomes), outcome)
    except NoAnswer as error:
        fault = str(error)
    return Qualification(service.url, len(cases), version, tuple(outcomes), operations, fault)


def _identify(service: Connection) -> tuple[str, tuple[str, ...]]:
    """The service's version and computing operations."""
    status, text = service.send("GET", "/openapi.json")
    document = parsed(text)
    if value_at(document, "/info/title") != "lotproof":
        raise NoAnswer(f"{service.url} is not a lotproof service: /openapi.json answered with status {status}.")
    named = (f"{method.upper()} {path}" for path, methods in document["paths"].items() for method in methods)
    return document["info"]["version"], tuple(name for name in named if name not in _EXEMPT_OPERATIONS)


def _outcomes(service: Connection, cases: Sequence[Case]) -> Iterator[Outcome]:
    previous_answer = None
    for case in cases:
        media_type = "application/json" if case.file is None else "application/octet-stream"
        status, text = service.send(case.method, case.path, case.body(previous_answer), media_type)
        previous_answer = parsed(text)
        yield Outcome(case, tuple(case.checks(status, text)))
