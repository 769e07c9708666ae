"""The demo: from the checkout, and installed outside it."""

import re
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

from tests.support.processes import TOKEN, Boilerhouse
from tests.support.servers import free_port
from tests.support.sites import ROOT
from tests.support.waiting import eventually


def check_demo(demo):
    demo.site_id = "demo"
    # It must keep to itself even where the environment names a broker.
    demo.environment["BOILERHOUSE_MQTT_URL"] = f"mqtt://127.0.0.1:{free_port()}"
    process = demo.start("demo", "--port", demo.port, "--at", "2026-01-13T10:00")
    eventually(lambda: process.poll() is not None or "Token:" in demo.log, timeout_s=180)
    assert f"http://127.0.0.1:{demo.port}" in demo.log
    assert f"http://127.0.0.1:{demo.port}/#token={TOKEN}" in demo.log
    eventually(lambda: {point["quality"] for point in demo.get("points")} == {"good"})
    eventually(lambda: {a["readback"] for a in demo.get("actuators")} == {"confirmed"})
    eventually(lambda: demo.get("plan")["zones"]["flats"]["method"] == "mpc")
    assert (demo.get("plan")["mode"], demo.get("alarms")) == ("auto", [])
    two_weeks = {"from": "2025-12-30T10:00"}
    hot_water = demo.get("meters/hot_water/consumption", **two_weeks)
    assert hot_water["coverage"] > 0.99
    assert 20 < hot_water["total"] < 35
    (bill,) = demo.get("bills")
    assert (bill["id"], bill["statements"]) == ("2024-12-01_2025-11-30", 13)
    assert demo.get(f"bills/{bill['id']}")["warnings"] == []
    assert Path(re.search(r"Statement: (\S+)", demo.log)[1]).read_bytes().startswith(b"%PDF")
    assert "weather" in demo.request("GET", f"bills/{bill['id']}", format="html", flat="1").text
    assert demo.get("calc/hot-water")["measured"]["hours"] > 300
    for path in ("/docs", "/", "/page/main.js", "/page/views/plant.js", "/page/styles/base.css"):
        assert (path, demo.http.get(path).status_code) == (path, 200)
    demo.stop(process)
    assert "Traceback" not in demo.log


def test_the_demo_runs_from_the_checkout(boilerhouse):
    check_demo(boilerhouse)


@pytest.mark.long
def test_the_office_runs_live_and_its_loops_can_be_tested(boilerhouse):
    demo = boilerhouse
    demo.site_id = "demo"
    process = demo.start(
        "demo",
        "--plant",
        "office",
        "--port",
        demo.port,
        "--at",
        "2026-01-13T14:00",
        "--data-dir",
        "d",
    )
    eventually(lambda: process.poll() is not None or "Token:" in demo.log, timeout_s=300)
    eventually(
        lambda: [z["method"] for z in demo.get("plan")["zones"].values()] == ["mpc"] * 3 + ["curve"]
    )
    eventually(lambda: demo.by_id("actuators")["rad_valve"]["source"] == "loop:radiators.supply")
    eventually(lambda: demo.get("alarms") == [])
    plan = demo.get("plan")
    assert (len(plan["boilers"]), len(plan["chillers"]), len(plan["hot_water"])) == (3, 2, 1)
    assert 100 < float(plan["expected"]["cost"]) < 700
    tank = demo.by_id("forecast/demand")["tank"]
    assert tank["working_day_kw"][12] > 3 * tank["day_off_kw"][12]

    assert demo.request("POST", "loops/ice/step-test").status_code == 422
    assert all(
        loop["step_test_until"] for loop in demo.request("POST", "loops/heating/step-test").json()
    )
    assert not any(
        loop["step_test_until"] for loop in demo.request("DELETE", "loops/heating/step-test").json()
    )
    demo.put("actuators/b1_pump/override", value=0)
    burner = demo.by_id("actuators")["b1_enable"]
    assert (burner["value"], burner["priority"]) in ((0, "protection"), (0, "controller"))
    demo.stop(process)
    assert "Traceback" not in demo.log


def test_the_demo_never_clears_a_folder_that_is_not_its_own(boilerhouse):
    real = boilerhouse.directory / "data/demo/readings.sqlite"
    real.parent.mkdir(parents=True)
    real.write_text("precious")
    result = boilerhouse.call("demo", "--data-dir", "data", "--port", 0)
    assert (result.returncode, real.read_text()) == (1, "precious")


@pytest.mark.install
@pytest.mark.parametrize("origin", ["wheel", pytest.param("git", marks=pytest.mark.long)])
def test_the_demo_runs_when_installed_outside_the_checkout(tmp_path, origin):
    """From git it brings its own dependencies. The wheel borrows ours, which is much quicker."""
    outside = tmp_path / "outside"
    subprocess.check_call([sys.executable, "-m", "venv", "--without-pip", outside])
    arguments = ["-c", ROOT / "constraints.txt", f"git+{ROOT.as_uri()}"]
    if origin == "wheel":
        subprocess.check_call([sys.executable, "-m", "build", "--outdir", tmp_path, ROOT])
        arguments = ["--no-deps", *tmp_path.glob("*.whl")]
    pip = [sys.executable, "-m", "pip", "--quiet", "--python", outside / "bin/python"]
    subprocess.check_call([*pip, "install", *arguments], cwd=tmp_path)
    if origin == "wheel":
        (packages,) = outside.glob("lib/*/site-packages")
        (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    with Boilerhouse(tmp_path, command=[outside / "bin/boilerhouse"]) as installed:
        check_demo(installed)
        assert installed.call("init").returncode == 0
