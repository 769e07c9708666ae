"""Polls keep their pace beside silent devices, and batteries are spared."""

from types import SimpleNamespace

from boilerhouse.fieldbus.schedule import Schedule


def schedule_of(count, every_s, is_rationed=False):
    units = [SimpleNamespace(topic=str(n), every_s=every_s) for n in range(count)]
    return Schedule(units, 1.0, is_rationed)


def polls_of(schedule, silent, until_s, now_s=0.0):
    times_s = {turn.unit.topic: [] for turn in schedule.turns}
    while now_s < until_s:
        turn, wait_s = schedule.next_turn(now_s)
        now_s += wait_s
        if turn:
            times_s[turn.unit.topic].append(now_s)
            fails = turn.unit.topic in silent
            now_s += 1.0 if fails else 0.02
            (schedule.failed if fails else schedule.answered)(turn, now_s)
    return times_s


def gaps_s(times_s):
    return [b - a for a, b in zip(times_s, times_s[1:], strict=False)]  # noqa: RUF007


def test_silent_devices_delay_nobody_even_if_their_time_outs_would_fill_the_line():
    silent = {str(n) for n in range(5, 20)}
    times_s = polls_of(schedule_of(20, 10), silent, 900)
    for name, own in times_s.items():
        settled = gaps_s([time_s for time_s in own if time_s > 120])
        assert max(settled) < (30 if name in silent else 10.1), name


def test_a_silent_device_is_still_tried_on_a_line_without_gaps():
    times_s = polls_of(schedule_of(3, 1), {"2"}, 600)
    assert 9 <= len(times_s["2"]) <= 14
    assert len(times_s["0"]) > 570


def test_neither_a_restart_nor_silence_hurries_a_meter():
    schedule = schedule_of(2, 86_400, is_rationed=True)
    schedule.resume({"0": 400.0}, 0.0)
    times_s = polls_of(schedule, {"1"}, 3 * 86_400)
    assert times_s["0"][0] == 86_000
    assert len(times_s["1"]) == 3 + 2
