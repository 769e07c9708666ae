from boilerhouse.infrastructure.store.spool import REJECTIONS_KEPT, Spool
from boilerhouse_models.telemetry.readings import Reason, Rejection


def samples(*times):
    return [["reading", "p", time, 1.5] for time in times]


def test_samples_stay_in_order_across_a_restart_until_removed(tmp_path):
    spool = Spool(tmp_path / "spool")
    for time in range(200):
        spool.append(samples(time), [])
    spool.remove(spool.take(50), [])
    spool.take(50)
    spool.close()
    spool = Spool(tmp_path / "spool")
    assert spool.readings == 150
    taken = spool.take(5000)
    assert taken.samples == samples(*range(50, 200))
    spool.remove(taken, [])
    assert (spool.take(1), spool.readings, spool.size_bytes) == (None, 0, 0)


def test_what_the_store_refused_is_kept_and_offered_again_at_the_next_start(tmp_path):
    spool = Spool(tmp_path / "spool")
    spool.append(samples(1, 2), [])
    spool.remove(spool.take(10), [(samples(2)[0], "too old")])
    assert spool.take(10) is None
    assert [(r.reason, r.detail) for r in spool.rejections(9)] == [
        ("refused_by_store", "1.5: too old")
    ]
    spool.close()
    assert Spool(tmp_path / "spool").take(10).samples == samples(2)


def test_refused_readings_take_up_bounded_room(tmp_path):
    spool = Spool(tmp_path / "spool", refused_max_bytes=60)
    for sample in samples(*range(10)):
        spool.append([sample], [])
        spool.remove(spool.take(1), [(sample, "no")])
    spool.close()
    assert Spool(tmp_path / "spool").take(10).samples == samples(8, 9)


def test_a_noisy_point_does_not_push_out_other_rejections(tmp_path):
    spool = Spool(tmp_path / "spool")
    spool.append([], [Rejection("quiet", 0, Reason.SENTINEL, "once")])
    for batch in range(5):
        spool.append([], [Rejection("noisy", batch, Reason.MALFORMED, "again")] * 100)
    points = [rejection.point for rejection in spool.rejections(1000)]
    assert points == ["noisy"] * REJECTIONS_KEPT + ["quiet"]
