"""The log: one JSON object to a line, on standard error."""

import logging
import sys
from contextlib import suppress
from contextvars import ContextVar
from datetime import UTC, datetime

from pydantic_core import to_json

request_id: ContextVar[str | None] = ContextVar("request_id", default=None)


def log_line(level: str, message: str, **fields: object) -> str:
    entry = {"time": datetime.now(UTC), "level": level, "message": message, "request_id": request_id.get(), **fields}
    return to_json(entry, ensure_ascii=True).decode()


def write_line(line: str) -> None:
    """Write a request's line directly, since the logging module would add a tenth to the cost of a plan."""
    with suppress(OSError):
        sys.stderr.write(line + "\n")


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        cause = {"exception": _encodable(self.formatException(record.exc_info))} if record.exc_info else {}
        return log_line(record.levelname.lower(), _encodable(record.getMessage()), **cause)


def _encodable(text: str) -> str:
    return text.encode(errors="backslashreplace").decode()


def configure_logging(level: str) -> None:
    """Send whatever this process logs, Python's warnings too, through the JSON formatter."""
    handler = logging.StreamHandler()
    handler.setFormatter(JsonFormatter())
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.captureWarnings(True)
    for name in ("lotproof", "uvicorn.error"):
        logging.getLogger(name).setLevel(level.upper())
