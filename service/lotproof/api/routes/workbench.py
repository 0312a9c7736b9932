"""The workbench: a page for people, and the files that it loads."""

import json
from base64 import b64encode
from functools import cache
from hashlib import sha256
from pathlib import Path

from fastapi import HTTPException, Request, Response

from lotproof.api.settings import current_settings
from lotproof.api.transport.caching import Resource
from lotproof.api.transport.routing import quick_router
from lotproof.distributions.families import FAMILIES
from lotproof.distributions.generators import GENERATORS
from lotproof.reports.sheet.style import STYLE_SOURCE
from lotproof.titles import title

router = quick_router("Workbench")

_FOLDER = Path(__file__).parents[2] / "web"
# Not from `mimetypes`, which on Windows can call a script plain text.
_MEDIA_TYPES = {
    ".css": "text/css; charset=utf-8",
    ".csv": "text/csv; charset=utf-8",
    ".html": "text/html; charset=utf-8",
    ".js": "text/javascript; charset=utf-8",
    ".svg": "image/svg+xml",
}
_REPORT_STYLE = (_FOLDER / "styles/report.css").read_text(encoding="utf-8")
_REPORT_STYLE_SOURCE = f"'sha256-{b64encode(sha256(_REPORT_STYLE.encode()).digest()).decode()}'"
# Sheets and reports are shown from blobs, and inherit this policy: hence their styles' hashes, and data: for plots.
_POLICY = (
    f"default-src 'none'; script-src 'self'; style-src 'self' {STYLE_SOURCE} {_REPORT_STYLE_SOURCE}; "
    "img-src 'self' blob: data:; "
    "connect-src 'self'; frame-src blob:; frame-ancestors 'self'; base-uri 'none'; form-action 'none'; "
    "require-trusted-types-for 'script'; trusted-types 'none'"
)
_HEADERS = {
    "content-security-policy": _POLICY,
    "x-content-type-options": "nosniff",
    "referrer-policy": "no-referrer",
    # Always revalidated, so that a browser never mixes the modules of two releases.
    "cache-control": "no-cache",
}


@router.get("/", include_in_schema=False)
async def show_workbench(request: Request) -> Response:
    return _files()["index.html"].respond(request.scope["headers"])


@router.get("/web/{name:path}", include_in_schema=False)
async def read_workbench_file(request: Request) -> Response:
    name = request.path_params["name"]
    # The page's relative addresses hold only at the root.
    if name not in _files() or name == "index.html":
        raise HTTPException(404)
    return _files()[name].respond(request.scope["headers"])


@cache
def _files() -> dict[str, Resource]:
    paths = (path for path in _FOLDER.rglob("*") if path.suffix in _MEDIA_TYPES)
    contents = {path.relative_to(_FOLDER).as_posix(): path.read_bytes() for path in paths}
    contents["parts/titles.js"] = _titles_module()
    return {
        name: Resource.of(content, {**_HEADERS, "content-type": _MEDIA_TYPES[Path(name).suffix]}, current_settings())
        for name, content in contents.items()
    }


def _titles_module() -> bytes:
    """The titles of families and generators, so that the page names a model as the service's sentences do."""
    titles = {name: title(name) for name in (*FAMILIES, *GENERATORS)}
    return f"export const TITLES = {json.dumps(titles)};\n".encode()
