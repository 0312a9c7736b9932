"""The `lotproof` command."""

import argparse
import os
import sys
from contextlib import suppress
from urllib.parse import urlsplit

from lotproof import __version__


def main() -> None:
    parser = argparse.ArgumentParser(prog="lotproof", description="Acceptance tests from lifetime data, over HTTP.")
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True)

    serve = commands.add_parser(
        "serve", help="run the service", epilog="Other settings are LOTPROOF_* environment variables."
    )
    serve.add_argument("--host", default="127.0.0.1", help="address to listen on (default: %(default)s)")
    serve.add_argument("--port", type=int, default=8000, help="port to listen on (default: %(default)s)")
    serve.add_argument("--workers", type=int, default=1, help="server processes (default: %(default)s)")

    qualify = commands.add_parser(
        "qualify",
        help="run the reference cases, and write a report to sign",
        epilog="Exits with 0 if every check holds, and 1 if not. A service's key is read from LOTPROOF_API_KEY.",
    )
    qualify.add_argument("--url", type=_service_url, help="a running service (default: start this installation)")
    qualify.add_argument("--output", required=True, metavar="FILE", help="the HTML report, or - for standard output")

    options = parser.parse_args()
    if options.command == "serve":
        _serve(serve, options)
    else:
        _qualify(qualify, options)


def _serve(command: argparse.ArgumentParser, options: argparse.Namespace) -> None:
    from lotproof.api.server import serve

    if not 0 <= options.port <= 65535:
        command.error("--port must be between 0 and 65535")
    if options.workers < 1:
        command.error("--workers must be at least 1")
    serve(options.host, options.port, options.workers)


def _qualify(command: argparse.ArgumentParser, options: argparse.Namespace) -> None:
    from lotproof.records.qualification.command import qualify_installation

    target = sys.stdout.fileno() if options.output == "-" else options.output
    try:
        with open(target, "w", encoding="utf-8", errors="replace") as report:
            holds = qualify_installation(options.url, os.environ.get("LOTPROOF_API_KEY", "").strip(), report)
    except OSError as error:
        command.error(f"cannot write the report to {options.output}: {error.strerror}")
    sys.exit(0 if holds else 1)


def _service_url(text: str) -> str:
    with suppress(ValueError):
        url = urlsplit(text)
        plain = not (url.username or url.password or url.query or url.fragment)
        if url.scheme in ("http", "https") and url.hostname and url.port != 0 and plain:
            return text
    raise argparse.ArgumentTypeError("give an address such as http://127.0.0.1:8000, with no password or query")
