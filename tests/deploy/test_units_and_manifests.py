"""The systemd units and Kubernetes manifests, as far as they can be tried without either."""

import re
import socket
import subprocess
import sys

import kubernetes_validate
import yaml

from tests.support.servers import program
from tests.support.sites import HEAD, ROOT, site_of

KUBERNETES = ROOT / "deploy/kubernetes"


def test_systemd_finds_no_fault_in_the_units(tmp_path):
    for unit in (ROOT / "deploy/systemd").iterdir():
        text = unit.read_text().replace("/opt/boilerhouse/bin/boilerhouse", sys.executable)
        (tmp_path / unit.name).write_text(text)
    command = [program("systemd-analyze", "systemd"), "verify", *sorted(tmp_path.iterdir())]
    result = subprocess.run(command, capture_output=True, text=True)
    assert (result.returncode, re.findall(".*boilerhouse.*", result.stderr)) == (0, [])


def test_systemd_is_told_of_readiness_and_its_watchdog_is_fed(boilerhouse):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.bind(f"\0{(name := f'boilerhouse-test-{boilerhouse.port}')}")
        systemd.settimeout(60)
        boilerhouse.environment |= {"NOTIFY_SOCKET": f"@{name}", "WATCHDOG_USEC": "1000000"}
        boilerhouse.write_site(HEAD)
        boilerhouse.run("gate")
        heard = [systemd.recv(99)]
        while b"READY=1" not in heard[:-1]:
            heard.append(systemd.recv(99))
    assert heard[-1] == b"WATCHDOG=1"


def test_the_manifests_fit_the_schemas_of_kubernetes():
    for name in yaml.safe_load((KUBERNETES / "base/kustomization.yaml").read_text())["resources"]:
        manifest = yaml.safe_load((KUBERNETES / "base" / name).read_text())
        assert kubernetes_validate.validate(manifest, "1.33", strict=True) == "1.33"
    assert site_of((KUBERNETES / "example/elm-court.yaml").read_text()).meters
