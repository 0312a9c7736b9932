"""The two operations that give verdicts: answering them with a record, and running a record's request again."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from lotproof.api.execution.offload import expect_work
from lotproof.api.execution.plan_work import budget
from lotproof.api.schemas.decision import Decision, DecisionRequest
from lotproof.api.schemas.lots import LotInspection, LotRequest
from lotproof.api.schemas.record import Record
from lotproof.api.transport.json_limits import enforce_json_limits
from lotproof.api.transport.validation import parse_body
from lotproof.errors import InvalidRequest, LimitExceeded, MalformedRequest, NoEstimate, NoPlan
from lotproof.plans.lots import inspect_lot
from lotproof.records.comparison import Difference, differences
from lotproof.records.document import Document, digest_of, not_a_record

_Answer = TypeVar("_Answer", Decision, LotInspection)
DECIDE_LOT, INSPECT_LOT = "decide_lot", "inspect_lot"
# A look-up that is not yet cached, a bound and their answers.
_WORK_A_CLASS = 1_500_000


def decision_on(body: DecisionRequest) -> Decision:
    return Decision.from_core(body.decide(budget))


def inspection_of(body: LotRequest) -> LotInspection:
    expect_work(_WORK_A_CLASS * len(body.classes))
    lot = inspect_lot(
        body.to_core(),
        allow_reduced=body.allow_reduced,
        restart=body.restart,
        resubmitted=body.resubmitted,
        budget=budget,
    )
    return LotInspection.from_core(lot)


# All that a record can make the service run.
_OPERATIONS: dict[str, tuple[Any, Callable[[Any], Decision | LotInspection]]] = {
    DECIDE_LOT: (DecisionRequest, decision_on),
    INSPECT_LOT: (LotRequest, inspection_of),
}


def with_record(operation: str, body: DecisionRequest | LotRequest, answer: _Answer) -> _Answer:
    """The answer, with its record if the request has a subject."""
    if body.subject is not None:
        # Without defaults, so that clients which spell them out get the same record.
        text = Document(operation, body.model_dump(mode="json", exclude_defaults=True), _as_recorded(answer)).text
        answer.record = Record(text=text, sha256=digest_of(text))
    return answer


@dataclass(frozen=True)
class CheckedRecord:
    """`document` is None if the text is damaged past reading."""

    is_intact: bool
    document: Document | None
    differences: list[Difference]


def check_record(record: Record) -> CheckedRecord:
    """A text that is no record is refused, unless its digest shows that damage made it so."""
    is_intact = digest_of(record.text) == record.sha256.strip().lower()
    enforce_json_limits(record.text.encode())
    try:
        document = Document.read(record.text)
        if document.operation not in _OPERATIONS:
            raise not_a_record("only decisions and lots have records")
    except InvalidRequest as error:
        if is_intact:
            raise
        return CheckedRecord(False, None, [Difference("", error.message)])
    return CheckedRecord(is_intact, document, _rerun(document))


def request_in(document: Document) -> Any:
    return parse_body(_OPERATIONS[document.operation][0], json.dumps(document.request).encode())


def _rerun(document: Document) -> list[Difference]:
    try:
        answer = _OPERATIONS[document.operation][1](request_in(document))
    except LimitExceeded as error:
        # This installation's limits say nothing about the record.
        raise LimitExceeded(error.message, "/text") from None
    except (InvalidRequest, MalformedRequest, NoPlan, NoEstimate) as error:
        return [Difference(f"/request{error.pointer or ''}", f"This release refuses the request. {error.message}")]
    return differences(document.answer, _as_recorded(answer), document.is_earlier)


def _as_recorded(answer: Decision | LotInspection) -> dict[str, Any]:
    return answer.model_dump(mode="json", exclude={"record"})
