"""Routes whose answer is a plot."""

from collections.abc import Callable
from typing import Any, TypeVar

from fastapi import APIRouter, Response

from lotproof.api.schemas.plots import PlotRequest
from lotproof.reports.chart import Chart
from lotproof.reports.rendering.images import image_of

_MEDIA_TYPES = {"svg": "image/svg+xml", "png": "image/png"}
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'",
    "X-Content-Type-Options": "nosniff",
}
_Endpoint = TypeVar("_Endpoint", bound=Callable[..., Any])


def plot_route(router: APIRouter, name: str) -> Callable[[_Endpoint], _Endpoint]:
    content = {media_type: {"schema": {"type": "string", "format": "binary"}} for media_type in _MEDIA_TYPES.values()}
    image = {"description": "The plot, in the `format` asked for.", "content": content}
    return router.post(f"/v1/plots/{name}", response_class=Response, responses={200: image})


def image_response(chart: Chart, body: PlotRequest) -> Response:
    image = image_of(body.headed(chart), body.format, body.width)
    return Response(image, media_type=_MEDIA_TYPES[body.format], headers=_HEADERS)
