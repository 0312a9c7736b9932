"""The deployment files are valid, and agree with the service's own defaults."""

import re
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions

import kubernetes_validate
import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from lotproof.api.settings import Settings
from tests.support.server import ROOT
from tests.support.tools import require_tool

DEFAULTS = {name: field.default for name, field in Settings.model_fields.items()}
MANIFESTS = {m["kind"]: m for m in yaml.safe_load_all((ROOT / "deploy/kubernetes/lotproof.yaml").read_text())}


@pytest.mark.parametrize("kind", MANIFESTS)
def test_the_manifests_match_the_kubernetes_schemas(kind):
    assert kubernetes_validate.validate(MANIFESTS[kind], "1.34", strict=True) == "1.34"


def test_a_pod_has_time_to_drain():
    pod = MANIFESTS["Deployment"]["spec"]["template"]["spec"]
    pause = int(pod["containers"][0]["lifecycle"]["preStop"]["exec"]["command"][1])
    assert pod["terminationGracePeriodSeconds"] > pause + DEFAULTS["deadline_seconds"]


def test_a_pod_has_memory_for_every_process_at_its_cap():
    [container] = MANIFESTS["Deployment"]["spec"]["template"]["spec"]["containers"]
    given = {
        each["name"].removeprefix("LOTPROOF_").lower(): each["value"] for each in container["env"] if "value" in each
    }
    settings = Settings(**given)
    loader = 256 * 2**20 + 4 * settings.max_unpacked_bytes
    needed = 2**30 + (settings.pool_size + 1) * settings.max_worker_bytes + settings.pool_size * loader
    assert int(container["resources"]["limits"]["memory"].removesuffix("Mi")) * 2**20 >= needed


def test_the_scrape_finds_the_pods_and_sends_a_key_from_their_secret():
    monitor = yaml.safe_load((ROOT / "deploy/kubernetes/pod-monitor.yaml").read_text())["spec"]
    pod = MANIFESTS["Deployment"]["spec"]["template"]
    [endpoint], [container] = monitor["podMetricsEndpoints"], pod["spec"]["containers"]
    [keys] = [each["valueFrom"]["secretKeyRef"] for each in container["env"] if each["name"] == "LOTPROOF_API_KEYS"]
    assert monitor["selector"]["matchLabels"] == pod["metadata"]["labels"]
    assert endpoint["port"] == container["ports"][0]["name"]
    assert endpoint["authorization"]["credentials"]["name"] == keys["name"]


def test_every_library_that_the_service_imports_is_declared():
    source = "\n".join(file.read_text() for file in (ROOT / "service").rglob("*.py"))
    imported = set(re.findall(r"^ *(?:from (?=\S+ import )|import (?=[\w.]+(?: as \w+)?$))(\w+)", source, re.MULTILINE))
    requirements = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    declared = {canonicalize_name(Requirement(each).name) for each in requirements}
    providers = packages_distributions()
    used = {canonicalize_name(providers[name][0]) for name in imported - sys.stdlib_module_names - {"lotproof"}}
    assert used == declared


def test_compose_gives_confined_replicas_published_on_loopback(tmp_path):
    command = [
        require_tool("docker-compose"),
        "--file",
        ROOT / "docker-compose.yml",
        "--project-directory",
        tmp_path,
        "config",
    ]
    resolved = subprocess.run(
        command, cwd=tmp_path, env={"PATH": "/usr/bin:/bin"}, capture_output=True, text=True, check=True
    )
    services = yaml.safe_load(resolved.stdout)["services"]
    [published] = [port for service in services.values() for port in service.get("ports", ())]
    assert "127.0.0.1" in str(published)
    assert all(service["read_only"] for service in services.values())
    assert services["lotproof"]["deploy"]["replicas"] == 2


def test_the_proxy_allows_what_the_service_allows():
    configuration = (ROOT / "deploy/nginx.conf").read_text()
    assert int(re.search(r"client_max_body_size (\d+)m;", configuration)[1]) * 2**20 == DEFAULTS["max_body_bytes"]
    assert int(re.search(r"proxy_read_timeout (\d+)s;", configuration)[1]) > DEFAULTS["deadline_seconds"]


@pytest.mark.parametrize("file", ["docker-compose.yml", "deploy/nginx.conf", "deploy/kubernetes/lotproof.yaml"])
def test_only_real_settings_are_named(file):
    named = set(re.findall(r"LOTPROOF_([A-Z_]+)", (ROOT / file).read_text()))
    assert named
    assert named <= {name.upper() for name in DEFAULTS}


def test_the_manual_lists_every_setting_with_its_default():
    rows = dict(re.findall(r"^\| `LOTPROOF_(\w+)` \| (.*?) \|", (ROOT / "docs/settings.md").read_text(), re.MULTILINE))
    assert set(rows) == {name.upper() for name in DEFAULTS}
    for name, default in DEFAULTS.items():
        if isinstance(default, int):
            assert rows[name.upper()] in (f"{default:,}", f"{default / 2**20:g} MiB", f"{default / 2**30:g} GiB"), name
