"""Settings, read from LOTPROOF_* environment variables."""

import os
import re
from contextvars import ContextVar
from typing import Annotated, Literal

from pydantic import AfterValidator, Field, HttpUrl, NonNegativeInt, PositiveInt, SecretStr, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from lotproof.errors import LimitExceeded


def _as_browsers_send_it(origin: str) -> str:
    """An origin in lower case and ASCII, without a default port or a final slash."""
    if origin == "*":
        return origin
    if not re.fullmatch(r"(?i)https?://[^/\s]+/?", origin):
        raise ValueError("give origins such as https://mes.example, with no path, or *")
    return str(HttpUrl(origin)).rstrip("/")


_Origin = Annotated[str, AfterValidator(_as_browsers_send_it)]


def default_pool_size(server_processes: int = 1) -> int:
    """A worker for each core, up to 8. At least 2, so that one long simulation does not stop every fit."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(max(cores // server_processes, 2), 8)


class Settings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix="LOTPROOF_", frozen=True, env_ignore_empty=True, hide_input_in_errors=True
    )

    api_keys: Annotated[tuple[SecretStr, ...], NoDecode] = ()
    cors_origins: Annotated[tuple[_Origin, ...], NoDecode] = ()
    root_path: Annotated[str, Field(pattern=r"^(/[A-Za-z0-9._~-]+)*$")] = ""
    log_level: Literal["debug", "info", "warning", "error"] = "info"

    pool_size: PositiveInt = Field(default_factory=default_pool_size)
    max_queue: NonNegativeInt = 32
    deadline_seconds: Annotated[float, Field(gt=0, le=86_400)] = 120
    max_worker_bytes: PositiveInt = 4 * 2**30
    max_buffered_bytes: PositiveInt = 256 * 2**20

    max_body_bytes: PositiveInt = 64 * 2**20
    max_json_depth: PositiveInt = 32
    max_json_values: PositiveInt = 8_000_000
    max_unpacked_bytes: PositiveInt = 256 * 2**20
    max_observations: PositiveInt = 2_000_000
    max_list_length: PositiveInt = 10_000
    max_levels: PositiveInt = 2_000
    max_models: PositiveInt = 250
    max_confidence_intervals: PositiveInt = 200
    max_table_cells: PositiveInt = 100_000
    max_sample_size: PositiveInt = 10_000_000
    max_simulation_work: PositiveInt = 50_000_000
    max_integrals: PositiveInt = 3_000
    max_plan_work: PositiveInt = 10_000_000_000
    table_cache_bytes: PositiveInt = 32 * 2**20

    @field_validator("api_keys", "cors_origins", mode="before")
    @classmethod
    def _split_at_commas(cls, value: object) -> object:
        if not isinstance(value, str):
            return value
        if entries := [entry.strip() for entry in value.split(",") if entry.strip()]:
            return entries
        raise ValueError("give at least one entry, or leave the variable unset")

    @field_validator("root_path", mode="before")
    @classmethod
    def _without_final_slash(cls, value: str) -> str:
        return value.rstrip("/")

    @field_validator("log_level", mode="before")
    @classmethod
    def _in_lower_case(cls, value: str) -> str:
        return value.lower()


active_settings: ContextVar[Settings] = ContextVar("active_settings")


def current_settings() -> Settings:
    """The settings of the app that is answering this request."""
    return active_settings.get()


def enforce_limit(setting: str, amount: float, what: str, pointer: str | None = None) -> None:
    """Refuse an amount above the named setting. `what` is its plural noun, such as "observations"."""
    limit = getattr(current_settings(), setting)
    if amount > limit:
        message = f"{amount:,.0f} {what} exceed the limit of {limit:,} (LOTPROOF_{setting.upper()}). Ask for fewer."
        raise LimitExceeded(message, pointer)
