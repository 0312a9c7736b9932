"""The application."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import FastAPI
from fastapi_offline import FastAPIOffline
from starlette.middleware import Middleware
from starlette.middleware.cors import CORSMiddleware

from lotproof import __version__
from lotproof.api.document import DESCRIPTION, complete_document
from lotproof.api.execution.pool import Pool
from lotproof.api.routes import all_routers
from lotproof.api.settings import Settings
from lotproof.api.transport.gate import Gate
from lotproof.api.transport.problems import install_problem_handlers
from lotproof.api.transport.recorder import REQUEST_ID_HEADER, VERSION_HEADER, Recorder
from lotproof.api.transport.routing import Dispatcher


def create_app(settings: Settings | None = None) -> FastAPI:
    settings = settings or Settings()
    routes = [route for router in all_routers() for route in router.routes]
    app = FastAPIOffline(
        title="lotproof",
        version=__version__,
        description=DESCRIPTION,
        redoc_url=None,
        separate_input_output_schemas=False,
        routes=routes,
        root_path=settings.root_path,
        # Behind a proxy, the redirect would name the wrong host.
        redirect_slashes=False,
        lifespan=_run_pools,
        telemetry={"tracing": False, "metrics": False, "logs": False},
        middleware=[
            Middleware(Recorder, settings),
            *_cross_origin(settings),
            Middleware(Gate, settings),
            Middleware(Dispatcher, routes, settings.root_path),
        ],
    )
    app.state.settings = settings
    app.state.pool = Pool("heavy", settings.pool_size, settings)
    # For the large requests of quick routes, so that a lot decision never queues behind a fit.
    app.state.reserve = Pool("reserve", 1, settings)
    install_problem_handlers(app)
    complete_document(app)
    return app


def _cross_origin(settings: Settings) -> list[Middleware]:
    middleware = Middleware(
        CORSMiddleware,
        allow_origins=settings.cors_origins,
        allow_methods=["GET", "HEAD", "POST"],
        allow_headers=["Authorization", "Cache-Control", "If-Match", "If-None-Match", REQUEST_ID_HEADER],
        expose_headers=[
            "Content-Disposition",
            "ETag",
            "Retry-After",
            "WWW-Authenticate",
            REQUEST_ID_HEADER,
            VERSION_HEADER,
        ],
    )
    return [middleware] if settings.cors_origins else []


@asynccontextmanager
async def _run_pools(app: FastAPI) -> AsyncIterator[None]:
    pools = app.state.pool, app.state.reserve
    await asyncio.gather(*(pool.start() for pool in pools))
    yield
    await asyncio.gather(*(pool.stop() for pool in pools))
