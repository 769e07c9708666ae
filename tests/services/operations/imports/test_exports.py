"""Exports as utilities, loggers and building automation systems write them."""

from contextlib import closing
from datetime import UTC, date

import pytest

from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.store import open_store
from boilerhouse.infrastructure.store.daily_records import StoredRecords
from boilerhouse.operations.imports.drafting.site_text import draft_from_log
from boilerhouse.operations.imports.importer import import_log
from boilerhouse.operations.imports.log_file import LogFile
from boilerhouse.operations.imports.options import LogError, LogOptions
from boilerhouse.operations.rollups import redo_rollups
from boilerhouse_models.accounting.metering.consumption import consumption
from boilerhouse_models.accounting.metering.days import Span
from boilerhouse_models.accounting.metering.interval_use import register_warning
from tests.support.sites import at, site_of

NOW_S = at("2026-12-01T00:00Z")
FIRST_S = at("2026-01-14T05:00Z")


def site_with(point, zone="Europe/Prague", more=""):
    return site_of(f"site: {{id: s, timezone: {zone}}}\npoints:\n  p: {{{point}}}\n{more}")


@pytest.fixture
def log_of(tmp_path):
    def log_of(text, site, **options):
        (tmp_path / "log.csv").write_text(text, encoding="utf-8")
        return LogFile(tmp_path / "log.csv", site, LogOptions(**options), NOW_S)

    return log_of


@pytest.fixture
def stored(tmp_path, log_of):
    with closing(open_store(Context(site_with("unit: m3"), tmp_path))) as store:
        store.prepare()
        yield lambda text, site: (import_log(log_of(text, site), site, store, None), store)


@pytest.mark.parametrize(
    ("text", "zone"),
    [
        ('"Plot Title: A"\n"#","Date Time, GMT+02:00",T\n1,01/14/26 07:00:00 AM,1', "UTC"),
        ("Time (UTC-5),T\n2026-01-14 00:00,1", "UTC"),
        ("Time,T\n[UTC+01:00],[°C]\n2026-01-14 06:00,1", "UTC"),
        ("Time zone: Europe/Prague,\n\nTime,T\n2026-01-14 06:00,1", "UTC"),
        ("Date-Time (CST),T\n2026-01-13 23:00,1", "America/Chicago"),
        ("Time (CET/CEST),T\n2026-01-14 06:00,1", "Europe/Prague"),
        ("Timestamp,T (°C)\n13-Jan-26 11:00:00 PM CST,1", "America/Chicago"),
        ("Timestamp,T\n14-Jan-26 1:00:00 PM CST,1", "Asia/Shanghai"),
        ("Timestamp,T\n14-Jan-26 12:00:00 AM EST,1", "Europe/Prague"),
        ("Date,Time,T\n14.01.2026,06:00 - 06:15,1", "Europe/Prague"),
        ("Date,Hour,T\n14.01.2026,6,1\n14.01.2026,7,2", "Europe/Prague"),
        ("Time,\u200eT\u200b\u00ad\n2026-01-14 06:00,1", "Europe/Prague"),
        ("Time,A,Time,T\n2026-01-14 01:00,7,2026-01-14 06:00,1", "Europe/Prague"),
    ],
)
def test_the_first_reading_has_its_true_time(log_of, text, zone):
    log = log_of(text, site_with("unit: degC, column: T", zone))
    assert next(log.rows())[1:] == (FIRST_S, {"p": 1})
    assert log.skipped.count == 0


@pytest.mark.parametrize(
    ("text", "unit", "error"),
    [
        ('Time,"T, °F (LGR S/N: 1, SEN S/N: 1)"\n2026-01-14,1', "degC", "degF.*degC"),
        (",T\n,Analog\nDD.MM.YYYY,[Wh]\n14.01.2026,1", "kWh", "in Wh.*kWh"),
        ("Time,T [kW]\n2026-01-14,1", "kWh", "in kW,.*kWh"),
        ("Time,T,UNITS\n2026-01-14,1,therms", "kWh", "therm.*kWh"),
        ("Time,T\n0.0,1\n10000.0,2\n20000.0,3\n30000.0,4\n40000.0,5", "degC", "--time-origin"),
        ("Time,T\n31000,1\n31060,2\n31120,3", "degC", "--time-origin"),
        ("Time,T\n14-Jan-26 11:30:00 AM CST,1", "degC", "line 2: the time zone CST"),
    ],
)
def test_a_conflict_or_a_doubt_is_refused_by_name(log_of, text, unit, error):
    with pytest.raises(LogError, match=error):
        log_of(text, site_with(f"unit: {unit}, column: T"))


def test_a_value_that_is_flagged_as_faulty_is_skipped(log_of):
    text = 'Timestamp,Status,Value\n2026-01-14,{ok},1\n2026-01-15,"{down,stale}",0\n'
    log = log_of(text, site_with("unit: degC, column: Value"))
    assert [row.values for row in log.rows()] == [{"p": 1}]
    assert log.skipped.examples == ["line 3: its status is '{down,stale}'"]


def test_without_headings_columns_go_by_position(log_of):
    text = "46036;0.25;20.11;3.2\n46036;0.256944444;20.14;3.1\n"
    rows = log_of(text, site_with("unit: degC, column: C3")).rows()
    assert [row[1:] for row in rows] == [(FIRST_S, {"p": 20.11}), (FIRST_S + 600, {"p": 20.14})]


def test_a_share_tells_that_a_pump_or_a_burner_runs(log_of):
    boiler = (
        "  q: {unit: '%', column: M}\nboilers: {b: {type: conventional, max_kw: 9, running: q}}"
    )
    text = "Time,M[%],P\n2026-01-14,0,0\n2026-01-15,30,100\n2026-01-16,65,40\n"
    rows = log_of(text, site_with("unit: bool, column: P", more=boiler)).rows()
    assert [(row.values["p"], row.values["q"]) for row in rows] == [(0, 0), (1, 30), (1, 65)]


@pytest.mark.parametrize(("unit", "value"), [("gpm", 9.9935), ("psi", 3.0337), ("therm", 1289.51)])
def test_american_units_are_converted(stored, unit, value):
    _, store = stored(f"Date,X_{unit}\n2026-01-14,44", site_with(f"unit: {unit}, column: X_{unit}"))
    assert store.readings("p", 0, NOW_S).values == pytest.approx([value], rel=1e-4)


def test_repeated_times_count_once(stored, monkeypatch):
    monkeypatch.setattr("boilerhouse.operations.imports.importer.BATCH_SAMPLES", 2)
    text = "Time,T\n" + "".join(f"2026-01-{day},1\n" for day in (13, 13, 14, 15, 16, 14, 17))
    result, store = stored(text, site_with("unit: degC, column: T"))
    assert result.readings == len(store.readings("p", 0, NOW_S).values) == 5


USED = (0.40, 0.35, 0.45, 0.50, 0.42, 0.55, 0.60, 0.53, 0.70)


def hourly(missing=()):
    rows = (f"2026-01-14T0{h}:00Z,{used}\n" for h, used in enumerate(USED) if h not in missing)
    return "Hour Start,Gas\n" + "".join(rows)


def gas_site(keys):
    return site_with("unit: m3, column: Gas", "UTC", f"meters: {{gas: {{kind: gas, {keys}}}}}")


@pytest.mark.parametrize(
    ("keys", "missing", "total", "coverage"),
    [
        ("", (), 3.8, 1),
        (", time_marks: end", (), 4.1, 1),
        ("", (3, 4), 2.88, 0.75),
        (", time_marks: end", (3, 4), 3.18, 0.75),
        (", interval_s: 3600, factor: 2", (1, 3, 5, 7), 3.74, 0.5),
    ],
)
def test_each_interval_s_use_counts_once(stored, keys, missing, total, coverage):
    site = gas_site(f"per_interval: p{keys}")
    stored(hourly(missing), site)
    _, store = stored(hourly(missing), site)
    start_s = at("2026-01-14T00:00Z")
    report = consumption(site, "gas", store, [start_s, start_s + 8 * 3600])
    assert (report.total, report.coverage, report.unit) == (total, coverage, "m3")
    redo_rollups(site, store, "gas", 0, start_s + 86_400)
    hours = store.readings("gas", start_s, start_s + 8 * 3600, "consumption_hour")
    assert hours.values.sum() == pytest.approx(total)


def test_the_last_month_s_use_ends_with_the_month(stored):
    site = gas_site("per_interval: p")
    _, store = stored("Date,Gas\n2025-12-01,90\n2026-01-01,80\n2026-02-01,70\n", site)
    report = consumption(site, "gas", store, [at("2026-02-01T00:00Z"), at("2026-03-01T00:00Z")])
    assert (report.total, report.coverage) == (70, 1)


def test_only_a_register_that_goes_up_and_down_is_warned_of(stored):
    site = gas_site("register: p")
    rows = (f"2026-01-0{day},{m3}\n" for day, m3 in enumerate((50, 0, 52, 0, 55, 1, 4), start=1))
    _, store = stored("Date,Gas\n" + "".join(rows), site)
    assert register_warning(site, "gas", store, NOW_S) is None
    stored(hourly(), site)
    assert "'per_interval: p'" in register_warning(site, "gas", store, NOW_S)


def drafted(tmp_path, text, encoding="utf-8"):
    (tmp_path / "log.csv").write_text(text, encoding=encoding)
    draft = draft_from_log(tmp_path / "log.csv", LogOptions(timezone=UTC), "UTC", NOW_S, None)
    return draft.text, site_of(draft.text)


@pytest.mark.parametrize(
    ("headings", "encoding"),
    [
        ("time;sup;ret;t_out;fire1;note", "utf-8"),
        ("Zeit;Vorlauftemperatur;Rücklauf;Außentemperatur;Modulation;note", "cp1252"),
        ("Čas;Teplota přívodu;Zpátečka;Venkovní teplota;Hořák;note", "cp1250"),
    ],
)
def test_a_draft_ties_a_plant_together_and_marks_its_guesses(tmp_path, headings, encoding):
    rows = "\n14.01.2026 06:00;60,5;45;-3;40;ok\n14.01.2026 07:00;62;46;-2;0;ok\n"
    text, site = drafted(tmp_path, headings + rows, encoding)
    boiler, zone = site.boilers["boiler"], site.zones["building"]
    tied = (boiler.temperature, boiler.return_point, zone.outdoor, boiler.running)
    assert [site.points[name].column for name in tied] == headings.split(";")[1:5]
    assert [site.points[name].unit for name in tied] == ["degC", "degC", "degC", "%"]
    assert all("GUESS" in line for line in text.splitlines() if "unit:" in line or "zone:" in line)
    assert "'note': it holds text" in text


def test_a_draft_tells_devices_apart_that_share_columns(tmp_path):
    rows = (f"{n};2026-0{month};{n}0{month};60\n" for month in (1, 2, 3) for n in (1, 2))
    _, site = drafted(tmp_path, "device-id;created;energy,kWh,0;temp,°C,0\n" + "".join(rows))
    points = [site.points[meter.register_point] for meter in site.meters.values()]
    assert [(p.unit, p.where["device-id"]) for p in points] == [("kWh", "1"), ("kWh", "2")]


def test_a_draft_has_a_point_for_each_kind_of_record(tmp_path):
    rows = (
        f"{name},{value},2026-01-14T0{hour}:00:00.000Z\n"
        for name, values in (("sensor.gas", (5, 6, 8)), ("switch.pump", ("on", "off", "on")))
        for hour, value in enumerate(values)
    )
    _, site = drafted(tmp_path, "entity_id,state,last_changed\n" + "".join(rows))
    assert {point.where["entity_id"]: point.unit for point in site.points.values()} == {
        "sensor.gas": "m3",
        "switch.pump": "bool",
    }
    assert site.meters["sensor_gas"].register_point == "sensor_gas"


@pytest.mark.parametrize("marks", ["start", "end"])
def test_rollups_follow_intervals_as_they_arrive_and_agree_with_a_bill_s_days(stored, marks):
    site, start_s = gas_site(f"per_interval: p, time_marks: {marks}"), at("2026-01-14T00:00Z")
    for hour in (*range(3, 20), *range(23, 30), 21):
        time_s = start_s + hour * 3600
        _, store = stored(f"Time,Gas\n{time_s:.0f},2\n", site)
        redo_rollups(site, store, "gas", time_s, start_s + 31 * 3600)
    days = store.readings("gas", 0, NOW_S, "consumption_day").values.tolist()
    span = Span(date(2026, 1, 14), date(2026, 1, 15), UTC)
    billed = StoredRecords(site, store).year(span, ["gas"]).days["gas"]
    assert days == billed.amounts.tolist() == {"start": [38, 12], "end": [40, 10]}[marks]
    assert billed.known.sum() == pytest.approx(25 / 24)
