"""Thin routes: limits, one call into the core, the answer. The app serves every router defined in this package."""

from importlib import import_module
from pkgutil import walk_packages

from fastapi import APIRouter


def all_routers() -> list[APIRouter]:
    modules = [import_module(module.name) for module in walk_packages(__path__, f"{__name__}.")]
    return [value for module in modules for value in vars(module).values() if isinstance(value, APIRouter)]
