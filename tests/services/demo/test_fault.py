"""`demo --fault`."""

from tests.support.waiting import eventually


def test_the_demo_takes_a_fault_from_its_cause_to_a_notification(boilerhouse):
    demo = boilerhouse
    demo.site_id = "demo"
    process = demo.start("demo", "--port", demo.port, "--fault", "running-toilet")
    eventually(lambda: process.poll() is not None or "Likely cause" in demo.log, timeout_s=180)
    (alarm,) = eventually(lambda: demo.get("alarms"))
    assert (alarm["id"], alarm["cost_per_day"][0]) == ("meter.water:continuous_flow", "3")
    assert "A notification has come: demo: Warning: Meter 'water' never stands still." in demo.log
    demo.stop(process)
    assert "Traceback" not in demo.log
