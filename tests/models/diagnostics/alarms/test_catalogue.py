"""What holds for every check and every kind of alarm, so that a new one needs no entry here."""

import sys

import pytest

from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.diagnostics import checks
from boilerhouse_models.diagnostics.alarms.catalogue import declared_kind, declared_kinds
from boilerhouse_models.diagnostics.alarms.reference import alarm_reference
from boilerhouse_models.diagnostics.check import Moment
from boilerhouse_models.diagnostics.monitor import Monitor, Records, listed_checks
from tests.support.sites import HEAD, ROOT, SIMULATED, site_of

POINT = "points: {sump: {unit: bool}}\n"
NEW_CHECK = """
from boilerhouse_models.diagnostics.alarm_kind import AlarmKind
from boilerhouse_models.diagnostics.check import Check, CheckGroup
from boilerhouse_models.diagnostics.symptom import Symptom

def flooded(moment, memo, raised):
    return bool(moment.values["sump"]) and Symptom("The float is up.")

CHECK_GROUP = CheckGroup(
    checks=lambda site: [Check("cellar.east:flooded", flooded, {"float": "sump"})],
    kinds=(AlarmKind("cellar:flooded", "Cellar '{name}' is flooded.", action="Pump it out."),),
)
"""


@pytest.fixture
def new_file(tmp_path, monkeypatch):
    monkeypatch.setattr(checks, "__path__", [*checks.__path__, str(tmp_path)])
    caches = (checks.check_groups, declared_kinds)
    for cache in caches:
        cache.cache_clear()
    yield tmp_path / "new_check.py"
    sys.modules.pop(f"{checks.__name__}.new_check", None)
    for cache in caches:
        cache.cache_clear()


def test_a_new_file_is_judged_listed_tuned_and_documented(new_file):
    new_file.write_text(NEW_CHECK)
    site = site_of(HEAD, POINT, 'alarms: {"cellar.east:flooded": {delay_min: 0}}')
    (event,) = Monitor(site, Records()).step(Moment(0, 10, {"sump": 1}, {"sump": 0}))
    assert (event.alarm.message, event.alarm.action) == (
        "Cellar 'east' is flooded.",
        "Pump it out.",
    )
    assert "cellar.east:flooded" in [check.id for check in listed_checks(site)]
    assert "`cellar:flooded`" in alarm_reference()
    with pytest.raises(BoilerhouseError, match="Did you mean 'flooded'"):
        site_of(HEAD, POINT, 'alarms: {"cellar.east:floded": {delay_min: 0}}')


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("", "new_check needs 'CHECK_GROUP"),
        (NEW_CHECK.replace("cellar:flooded", "zone:cold"), "'zone:cold' is declared twice"),
    ],
    ids=["no group", "a kind twice"],
)
def test_a_faulty_file_is_named(new_file, text, said):
    new_file.write_text(text)
    with pytest.raises((TypeError, ValueError), match=said):
        declared_kinds()


def test_each_check_declares_its_kind_in_its_own_file():
    site = site_of(SIMULATED)
    for group in checks.check_groups():
        for check in group.checks(site) if group.checks else ():
            assert declared_kind(check.id) in group.kinds, check.id


def test_each_kind_has_a_title_a_cause_and_an_action():
    for kind in declared_kinds().values():
        texts = (kind.title.format(subject="It", name="it"), kind.cause, kind.action)
        assert all(text.endswith(".") for text in texts), kind.id


def test_the_manual_is_current():
    page = (ROOT / "docs/reference/alarms.md").read_text("utf-8")
    assert page == alarm_reference(), "Run 'make reference'."
