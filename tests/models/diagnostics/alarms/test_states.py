from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.diagnostics.alarms.catalogue import kind_of
from boilerhouse_models.diagnostics.alarms.notifications import Outbox, notification
from boilerhouse_models.diagnostics.alarms.states import AlarmStates, Shelf
from boilerhouse_models.diagnostics.symptom import Symptom
from tests.support.sites import HEAD, at, site_of

LOW, SLOW = "boiler_room.pressure:low_pressure", "boiler.b:short_cycling"
SHOWS = Symptom("0.5 bar.", Decimal("3.20"))


class Accounts:
    """A board and one receiver, who is sent whatever may be sent."""

    def __init__(self, receiver="", rest=""):
        self.site = site_of(HEAD, f"notifications: {{me: {{url: x, {receiver}}}}}\n", rest)
        self.alarm_states, self.outbox, self.now_s = (
            AlarmStates(),
            Outbox(),
            at("2026-01-14T12:00+01:00"),
        )
        self.events, self.letters, self.tries, self.reachable = [], [], 0, True

    def run(self, minutes, verdicts):
        receiver = self.site.notifications["me"]
        for _ in range(minutes):
            self.now_s += 60
            events = self.alarm_states.step(self.site, verdicts, self.now_s, 60)
            self.events += [event.event for event in events]
            self.outbox.collect(receiver, self.alarm_states, events, self.now_s)
            if self.outbox.may_send(receiver, self.now_s):
                self.tries += 1
                if self.reachable:
                    self.letters.append((self.now_s, notification(self.site, self.outbox.waiting)))
                    self.outbox.sent([*self.outbox.waiting], self.now_s)
                else:
                    self.outbox.failed(self.now_s)
        return self

    @property
    def titles(self):
        return [each.title for _, each in self.letters]


def test_an_alarm_waits_out_its_delay_and_then_its_hysteresis():
    accounts = Accounts().run(5, {LOW: SHOWS}).run(1, {}).run(5, {LOW: SHOWS})
    assert accounts.events == []
    assert accounts.run(1, {LOW: SHOWS}).run(9, {}).run(1, {LOW: SHOWS}).run(9, {}).events == [
        "raised"
    ]
    assert accounts.run(1, {}).events == ["raised", "cleared"]


def test_not_knowing_stops_the_timers_and_in_the_end_lets_the_alarm_lapse():
    accounts = Accounts().run(3, {LOW: SHOWS}).run(100, {LOW: None}).run(3, {LOW: SHOWS})
    assert accounts.run(14 * 1440 - 1, {LOW: None}).events == ["raised"]
    assert accounts.run(1, {LOW: None}).events == ["raised", "lapsed"]


def test_a_letter_gives_evidence_cause_action_and_cost():
    accounts = Accounts().run(6, {LOW: SHOWS}).run(10, {})
    assert accounts.titles == [
        "test: Critical: The boiler room's pressure is too low.",
        "test: Cleared: The boiler room's pressure is too low.",
    ]
    labels = [line.partition(":")[0] for line in accounts.letters[0][1].body.splitlines()]
    assert labels[1:5] == ["Evidence", "Likely cause", "What to do", "Cost"]
    assert "about 3.20 EUR a day" in accounts.letters[0][1].body


def test_a_critical_alarm_is_repeated_until_it_is_acknowledged():
    accounts = Accounts("remind_h: 1").run(130, {LOW: SHOWS})
    assert len(accounts.letters) == 3
    accounts.alarm_states.acknowledge(LOW, accounts.now_s, "me", "On my way")
    assert len(accounts.run(300, {LOW: SHOWS}).letters) == 3
    assert (
        accounts.run(10, {}).run(6, {LOW: SHOWS}).alarm_states.standing[LOW].acknowledged_s is None
    )


def test_a_shelved_alarm_is_told_when_its_shelf_expires():
    accounts = Accounts()
    accounts.alarm_states.shelve(
        "boiler_room.*", accounts.now_s, Shelf(accounts.now_s + 3600, "me", "Draining")
    )
    assert accounts.run(59, {LOW: SHOWS}).letters == []
    assert (len(accounts.run(1, {LOW: SHOWS}).letters), accounts.events) == (
        1,
        ["raised", "unshelved"],
    )


def test_a_receiver_hears_nothing_below_its_severity():
    assert Accounts("severity: critical").run(200, {SLOW: SHOWS}).run(200, {}).letters == []


def test_the_site_file_tunes_alarms_by_pattern():
    tuning = 'alarms: {"boiler.*": {enabled: false}, "boiler.b:*": {enabled: true, delay_min: 1}}'
    boilers = "\nboilers: {b: {type: district, max_kw: 9}, c: {type: district, max_kw: 9}}"
    accounts = Accounts(rest=tuning + boilers).run(2, {SLOW: SHOWS, "boiler.c:lockout": SHOWS})
    assert accounts.run(5, {SLOW: SHOWS, "boiler.c:lockout": SHOWS}).alarm_states.raised == {SLOW}


@pytest.mark.parametrize("pattern", ["clock:wrong", "data_folder:*", "file.api:lost", "*:scalding"])
def test_alarms_of_no_part_of_the_plant_can_be_tuned_too(pattern):
    site = site_of(HEAD, f'alarms: {{"{pattern}": {{severity: info}}}}')
    assert kind_of(site, pattern).severity == "info"


def test_a_failed_message_is_tried_less_and_less_often_and_never_lost():
    accounts = Accounts()
    accounts.reachable = False
    assert 8 < accounts.run(120, {LOW: SHOWS}).tries < 16
    accounts.reachable = True
    assert len(accounts.run(15, {LOW: SHOWS}).letters) == 1


@given(st.lists(st.sets(st.integers(0, 30)), min_size=5, max_size=40), st.integers(1, 12))
def test_the_rate_limit_holds_and_every_alarm_is_told(showing, most):
    accounts = Accounts(f"max_per_hour: {most}", 'alarms: {"*": {delay_min: 0, clear_min: 0}}')
    for numbers in showing:
        accounts.run(3, {f"point.p{n}:silent": SHOWS for n in numbers})
    times_s = [time_s for time_s, _ in accounts.run(130, {}).letters]
    assert all(later - first >= 3600 for first, later in zip(times_s, times_s[most:], strict=False))
    told = "".join(each.body for _, each in accounts.letters)
    assert all(f"'p{n}'" in told for n in set().union(*showing))


def test_text_cannot_break_out_of_a_title():
    accounts = Accounts()
    accounts.run(6, {LOW: SHOWS._replace(message="Lost\r\nBcc: someone")})
    assert accounts.titles == ["test: Critical: Lost Bcc: someone"]


def test_a_kind_for_any_subject_holds_for_a_service():
    assert kind_of(site_of(HEAD), "gate:down").severity == "critical"


@pytest.mark.parametrize("written", ["me: ntfy://secret@host/x", "me: {url: [ntfy://secret]}"])
def test_a_receivers_address_is_never_echoed(written):
    with pytest.raises(BoilerhouseError, match=r"notifications\.me") as refusal:
        site_of(HEAD, f"notifications: {{{written}}}")
    assert "secret" not in str(refusal.value)
