"""How a request reaches its endpoint.

An endpoint is a plain function `def verb_noun(body: SomeRequest) -> SomeAnswer`. Its name is the operation id and its
docstring the description. The body goes from bytes to schema and the answer back to bytes where the endpoint runs, so
a large request never occupies the event loop. An `async def verb_noun(request: Request)` is simply awaited. An endpoint
with any other signature is FastAPI's to call.
"""

from collections.abc import Callable, Coroutine, Iterable
from contextlib import suppress
from functools import cached_property, partial
from inspect import Signature, isclass, iscoroutinefunction, signature
from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.routing import APIRoute
from pydantic import BaseModel
from starlette.routing import BaseRoute
from starlette.types import ASGIApp, Receive, Scope, Send

from lotproof.api.execution.offload import expect_work, offload, on_loop_or_in
from lotproof.api.execution.worker_process import NeedsWorker
from lotproof.api.transport.json_limits import enforce_json_limits
from lotproof.api.transport.problems import PROBLEM_RESPONSES
from lotproof.api.transport.streaming import ProgressStream, wants_progress
from lotproof.api.transport.validation import parse_body
from lotproof.errors import InvalidRequest

Endpoint = Callable[[Any], BaseModel | Response]
Handler = Callable[[Request], Coroutine[Any, Any, Response]]
# Parsing, and what an endpoint does for each entry of a list. Bodies of up to 33 kB stay on the event loop.
_WORK_PER_BYTE = 600


def answer(endpoint: Endpoint, schema: type[BaseModel], body: bytes) -> Response:
    expect_work(_WORK_PER_BYTE * len(body))
    enforce_json_limits(body)
    return _as_response(endpoint(parse_body(schema, body)))


def _as_response(result: BaseModel | Response) -> Response:
    if isinstance(result, Response):
        return result
    return Response(result.__pydantic_serializer__.to_json(result), media_type="application/json")


class QuickRoute(APIRoute):
    """A route that runs on the event loop, or in the reserve worker if `expect_work` says so."""

    @cached_property
    def _signature(self) -> Signature:
        return signature(self.endpoint, eval_str=True)

    def direct_handler(self) -> Handler | None:
        """A handler that needs nothing of FastAPI, if the endpoint's signature allows one."""
        parameters = list(self._signature.parameters)
        if parameters == ["body"]:
            return self._handle_body
        return self._handle_request if parameters == ["request"] and iscoroutinefunction(self.endpoint) else None

    def get_route_handler(self) -> Handler:
        return self.direct_handler() or super().get_route_handler()

    async def _handle_request(self, request: Request) -> Response:
        return _as_response(await self.endpoint(request))

    async def _handle_body(self, request: Request) -> Response:
        if request.scope["query_string"]:
            raise InvalidRequest("This route takes no query parameters. Put every field in the JSON body.")
        return await self.run(request, self._signature.parameters["body"].annotation, await request.body())

    async def run(self, request: Request, schema: type[BaseModel], body: bytes) -> Response:
        return await on_loop_or_in(request.app.state.reserve, request, partial(answer, self.endpoint, schema, body))


class HeavyRoute(QuickRoute):
    """A route that runs in the worker pool."""

    async def run(self, request: Request, schema: type[BaseModel], body: bytes) -> Response:
        work = partial(answer, self.endpoint, schema, body)
        returned = self._signature.return_annotation
        if wants_progress(request) and isclass(returned) and issubclass(returned, BaseModel):
            return ProgressStream(lambda listener: request.app.state.pool.run(work, listener))
        return await offload(request, work)


class MixedRoute(HeavyRoute):
    """A heavy route whose endpoint calls `expect_work`, so that a small request is spared the trip to a worker."""

    async def run(self, request: Request, schema: type[BaseModel], body: bytes) -> Response:
        if not wants_progress(request) and request.app.state.pool.may_bypass():
            with suppress(NeedsWorker):
                return answer(self.endpoint, schema, body)
        return await super().run(request, schema, body)


class Dispatcher:
    """Middleware that answers HEAD as GET, and finds a route in one look-up, which saves a fifth of a plan's time."""

    def __init__(self, app: ASGIApp, routes: Iterable[BaseRoute], prefix: str) -> None:
        self._app = app
        self._direct = {
            (method, prefix + route.path): (route, handler)
            for route in routes
            if isinstance(route, QuickRoute) and not route.param_convertors and (handler := route.direct_handler())
            for method in route.methods or ()
        }

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope.get("method") == "HEAD":
            # A copy, since the server leaves the body out only while its own scope says HEAD.
            as_get = {**scope, "method": "GET"}
            try:
                await self(as_get, receive, send)
            finally:
                scope["route"] = as_get.get("route")
        elif scope["type"] == "http" and (found := self._direct.get((scope["method"], scope["path"]))):
            scope["route"], handler = found
            response = await handler(Request(scope, receive, send))
            await response(scope, receive, send)
        else:
            await self._app(scope, receive, send)


def _router(tag: str, route_class: type[APIRoute]) -> APIRouter:
    return APIRouter(
        tags=[tag],
        route_class=route_class,
        responses=PROBLEM_RESPONSES,
        generate_unique_id_function=lambda route: route.name,
    )


def quick_router(tag: str) -> APIRouter:
    return _router(tag, QuickRoute)


def heavy_router(tag: str) -> APIRouter:
    return _router(tag, HeavyRoute)


def mixed_router(tag: str) -> APIRouter:
    return _router(tag, MixedRoute)
