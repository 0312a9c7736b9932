"""The qualification report: one HTML page to print and sign."""

import json
import platform
from datetime import datetime
from importlib.metadata import version
from importlib.resources import files
from typing import Any

from jinja2 import Environment, StrictUndefined

from lotproof import __version__
from lotproof.records.qualification.run import Qualification

_LIBRARIES = ("numpy", "scipy", "matplotlib", "pydantic", "fastapi", "uvicorn")
_MAX_SHOWN_CHARACTERS = 600


def write_report(qualification: Qualification, started: datetime, *, own_service: bool) -> str:
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    environment.filters["shown"] = _shown
    template = environment.from_string(files(__package__).joinpath("report.html").read_text(encoding="utf-8"))
    return template.render(
        run=qualification,
        summary=summary(qualification),
        started=started.isoformat(" ", "seconds"),
        own_service=own_service,
        version=__version__,
        system=f"Python {platform.python_version()} on {platform.platform()}",
        libraries=", ".join(f"{name} {version(name)}" for name in _LIBRARIES),
    )


def summary(qualification: Qualification) -> str:
    passed = len(qualification.outcomes) - len(qualification.failures)
    sentences = [f"{'PASSED' if qualification.holds else 'FAILED'}: {passed} of {qualification.cases} cases hold."]
    if qualification.fault:
        sentences.append(qualification.fault)
    elif untried := qualification.untried_operations:
        sentences.append(f"No case covers {', '.join(untried)}.")
    if qualification.service_version not in (None, __version__):
        sentences.append(f"The cases are of version {__version__}, and the service is {qualification.service_version}.")
    return " ".join(sentences)


def _shown(value: Any) -> str:
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    return text if len(text) <= _MAX_SHOWN_CHARACTERS else f"{text[:_MAX_SHOWN_CHARACTERS]} …"
