"""A few rounds of faults. `benchmarks/fault_rounds.py` runs a hundred, of every kind."""

from tests.support.fault_rounds import Ordeal

FAULTS = ("kill ingest", "hang store", "clock back", "store 400", "restart broker", "kill gate")


def test_nothing_is_lost_or_counted_twice_and_all_recovers_alone(tmp_path):
    with Ordeal(tmp_path, seed=1) as ordeal:
        for fault in FAULTS:
            ordeal.suffer(fault)
        tally = ordeal.count()
    assert ordeal.sent > 500
    assert tally["dated"].pop("repeated_upstream") == 0
    del tally["undated"]["repeated_upstream"]
    nothing = {"lost": 0, "twice": 0, "lost_by_broker": 0, "meter_error_kwh": 0}
    assert tally == {"dated": nothing, "undated": nothing}
