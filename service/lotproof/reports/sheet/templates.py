"""The sheets' templates, and what all of them are given."""

import json
from functools import cache
from typing import TYPE_CHECKING, Any

from lotproof import __version__
from lotproof.reports.sheet.style import POLICY, STYLE

if TYPE_CHECKING:
    from jinja2 import Environment


def render(template: str, **values: Any) -> str:
    return _environment().get_template(template).render(version=__version__, style=STYLE, policy=POLICY, **values)


def printed_request(request: dict[str, Any]) -> str:
    """In ASCII, which any printer has, and safe between a shell's single quotes."""
    return json.dumps(request).replace("'", r"\u0027")


@cache
def _environment() -> "Environment":
    from jinja2 import Environment, PackageLoader, StrictUndefined  # Not needed at start-up.

    loader = PackageLoader("lotproof.reports.sheet", ".")
    return Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
