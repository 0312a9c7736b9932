"""From a fresh copy of the project to a working service, with the runtime dependencies alone."""

import shutil
import subprocess
import sys

import pytest

from tests.support.examples import send_examples
from tests.support.server import ROOT, running_server
from tests.support.tools import require_tool, unavailable

pytestmark = pytest.mark.slow

PROJECT_FILES = (".gitignore", "README.md", "constraints.txt", "pyproject.toml")


def run(*command, cwd=None):
    result = subprocess.run(command, cwd=cwd, capture_output=True, text=True, timeout=600, check=False)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def files_under(package):
    return {f.relative_to(package) for f in package.rglob("*") if f.is_file() and "__pycache__" not in f.parts}


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    """A copy in which scripts/run has made its environment and answered once."""
    probe = [sys.executable, "-m", "pip", "download", "--no-deps", "--retries=1", "hatchling"]
    if subprocess.run(probe, cwd=tmp_path_factory.mktemp("probe"), capture_output=True, check=False).returncode:
        unavailable("no package index is within reach")
    copy = tmp_path_factory.mktemp("a fresh checkout")
    for name in ("scripts", "service"):
        shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in PROJECT_FILES:
        shutil.copy(ROOT / name, copy)
    with running_server(command=[copy / "scripts/run"]):
        return copy


def test_scripts_run_installs_the_pinned_versions_and_only_once(checkout):
    installed = run(checkout / ".venv/bin/python", "-m", "pip", "freeze", "--exclude-editable").lower().split()
    pinned = (ROOT / "constraints.txt").read_text().split()
    assert len(installed) > 10
    assert {requirement.replace("_", "-") for requirement in installed} <= set(pinned)
    again = subprocess.run([checkout / "scripts/run", "--help"], capture_output=True, text=True, check=True)
    assert "Installing" not in again.stderr


def built_wheel(checkout, directory):
    run(checkout / ".venv/bin/python", "-m", "pip", "wheel", "--no-deps", "--wheel-dir", directory, checkout)
    return next(directory.glob("*.whl"))


def git_url(checkout, directory):
    git = [require_tool("git"), "--git-dir", directory / ".git", "--work-tree", checkout]
    run(*git, "init")
    run(*git, "add", "--all", cwd=checkout)
    run(*git, "-c", "user.name=test", "-c", "user.email=test@localhost", "commit", "--no-gpg-sign", "--message=Test")
    return f"git+{(directory / '.git').as_uri()}"


@pytest.mark.parametrize("source", [built_wheel, git_url])
def test_an_installed_package_is_whole_and_serves_outside_the_checkout(checkout, tmp_path, source):
    python = checkout / ".venv/bin/python"
    run(python, "-m", "pip", "uninstall", "--yes", "lotproof")
    run(python, "-m", "pip", "install", source(checkout, tmp_path))
    [package] = checkout.glob(".venv/lib/*/site-packages/lotproof")
    assert files_under(package) == files_under(checkout / "service/lotproof")
    with running_server(command=[checkout / ".venv/bin/lotproof", "serve"], directory=tmp_path) as server:
        assert send_examples(server.url) > 3
