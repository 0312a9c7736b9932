"""What `lotproof qualify` does: run the cases, show progress and write the report."""

import sys
from contextlib import nullcontext
from datetime import datetime
from typing import TextIO

from lotproof.records.qualification.case import reference_cases
from lotproof.records.qualification.connection import Connection, NoAnswer, own_service
from lotproof.records.qualification.report import summary, write_report
from lotproof.records.qualification.run import Outcome, Qualification, qualify


def qualify_installation(url: str | None, api_key: str | None, report: TextIO) -> bool:
    """Whether every check holds. The report is written either way."""
    started, cases = datetime.now().astimezone(), reference_cases()

    def show(number: int, outcome: Outcome) -> None:
        print(f"[{number}/{len(cases)}] {'pass' if outcome.holds else 'FAIL'}  {outcome.case.name}", file=sys.stderr)

    try:
        with nullcontext(Connection(url, api_key)) if url else own_service() as service:
            qualification = qualify(service, cases, show)
    except NoAnswer as error:
        qualification = Qualification("", len(cases), fault=str(error))
    report.write(write_report(qualification, started, own_service=not url))
    print(summary(qualification), file=sys.stderr)
    return qualification.holds
