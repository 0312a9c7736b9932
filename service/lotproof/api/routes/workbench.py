"""The workbench: a page for people, and the files that it loads."""

from functools import cache
from hashlib import sha256
from pathlib import Path

from fastapi import HTTPException, Request, Response

from lotproof.api.transport.routing import quick_router
from lotproof.reports.sheet.style import STYLE_SOURCE

router = quick_router("Workbench")

_FOLDER = Path(__file__).parents[2] / "web"
# Not from `mimetypes`, which on Windows can call a script plain text.
_MEDIA_TYPES = {
    ".css": "text/css",
    ".csv": "text/csv",
    ".html": "text/html",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}
# The test sheet is shown from a blob, so it inherits this policy: hence its style's hash, and data: for its plots.
_POLICY = (
    f"default-src 'none'; script-src 'self'; style-src 'self' {STYLE_SOURCE}; img-src 'self' blob: data:; "
    "connect-src 'self'; frame-src blob:; frame-ancestors 'self'; base-uri 'none'; form-action 'none'; "
    "require-trusted-types-for 'script'; trusted-types 'none'"
)
_HEADERS = {
    "Content-Security-Policy": _POLICY,
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    # Always revalidated, so that a browser never mixes the modules of two releases.
    "Cache-Control": "no-cache",
}


@router.api_route("/", methods=["GET", "HEAD"], include_in_schema=False)
async def show_workbench(request: Request) -> Response:
    return _serve(request, "index.html")


@router.api_route("/web/{name:path}", methods=["GET", "HEAD"], include_in_schema=False)
async def read_workbench_file(request: Request) -> Response:
    name = request.path_params["name"]
    # The page's relative addresses hold only at the root.
    if name not in _files() or name == "index.html":
        raise HTTPException(404)
    return _serve(request, name)


@cache
def _files() -> dict[str, bytes]:
    found = (path for path in _FOLDER.rglob("*") if path.suffix in _MEDIA_TYPES)
    return {path.relative_to(_FOLDER).as_posix(): path.read_bytes() for path in found}


def _serve(request: Request, name: str) -> Response:
    content = _files()[name]
    headers = _HEADERS | {"ETag": f'"{sha256(content).hexdigest()[:32]}"'}
    if headers["ETag"] in request.headers.get("if-none-match", ""):
        return Response(status_code=304, headers=headers)
    return Response(content, headers=headers, media_type=_MEDIA_TYPES[Path(name).suffix])
