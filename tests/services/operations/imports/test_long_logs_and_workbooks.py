from datetime import datetime, time, timedelta

import pytest
from openpyxl import Workbook

from boilerhouse.operations.imports.log_file import LogFile
from boilerhouse.operations.imports.options import LogError, LogOptions
from boilerhouse_models.site.sections.points_and_actuators import Point
from tests.support.sites import HEAD, at, site_of

SITE = site_of(
    HEAD, "points:\n  t: {unit: degC, column: supply}\n  e: {unit: kWh, column: Meter 1}\n"
)
MORNING, EVENING = at("2026-01-13T05:00Z"), at("2026-01-13T17:30Z")
READINGS = {("t", MORNING): 61.5, ("e", MORNING): 1.234, ("t", EVENING): -2, ("e", EVENING): 1240}
LONG = """time,name,value
2026-01-13 06:00,supply,61.5
2026-01-13 06:00,Meter 1,1.234
2026-01-13 06:00,other,7
2026-01-13 18:30,supply,-2
2026-01-13 18:30,Meter 1,1240
"""
HEADER, *RECORDS = LONG.splitlines(keepends=True)
NAIVE = [datetime.fromisoformat(text) for text in ("2026-01-13 06:00", "2026-01-13 18:29:59.997")]
WIDE = [["time", "supply", "Meter 1"], [NAIVE[0], 61.5, 1.234], [NAIVE[1], -2, 1240]]


@pytest.fixture
def read(tmp_path):
    def read(content, site=SITE, **options):
        """A dict is a workbook's sheets."""
        path = tmp_path / "log"
        if isinstance(content, dict):
            book = Workbook()
            for name, rows in content.items():
                sheet = book.create_sheet(name)
                for row in rows:
                    sheet.append(row)
            book.save(path)
        else:
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        log = LogFile(path, site, LogOptions(**options), at("2027-01-01T00:00Z"))
        found = {(p, row.time_s): value for row in log.rows() for p, value in row.values.items()}
        return found, log.skipped.examples

    return read


TWINS = {
    "long": LONG,
    "long, newest first": HEADER + "".join(RECORDS[::-1]),
    "long, with a title and a repeated header": "Export\n" + LONG.replace(RECORDS[2], HEADER),
    "long, with no header": "".join(RECORDS),
    "long, with other headings": LONG.replace("time,name,value", "Datum,Kanal,x"),
    "long, by name and late in the file": HEADER
    + RECORDS[2] * 150
    + "".join(sorted(RECORDS, key=lambda r: r[17:])),
    "wide, with headings like dates": "time,supply,1.8.0,1234567890,Meter 1\n"
    "2026-01-13 06:00,61.5,1,1,1.234\n2026-01-13 18:30,-2,1,1,1240\n",
    "workbook with durations for the time of day": {
        "data": [
            ["day", *WIDE[0]],
            *(
                [NAIVE[0].date(), timedelta(hours=h), *row[1:]]
                for h, row in zip((6, 18.5), WIDE[1:], strict=True)
            ),
        ]
    },
    "workbook": {"notes": [["Read", "me"]], "data": WIDE},
    "workbook with a title": {"data": [["Boiler room"], [], *WIDE[:2], [], *WIDE[::2]]},
    "workbook with text cells": {"data": [*WIDE[:1], ["13.01.2026 06:00", "61,5", 1.234], WIDE[2]]},
    "workbook with date and time apart": {
        "data": [
            ["day", *WIDE[0]],
            *(
                [NAIVE[0].date(), clock, *row[1:]]
                for clock, row in zip((time(6), time(18, 30)), WIDE[1:], strict=True)
            ),
        ]
    },
    "long workbook": {"data": [line.strip().split(",") for line in LONG.splitlines()]},
    "accountants' signs": "time;supply;Meter 1\n13. ledna 2026 6:00;61,5;1,234\n"
    "13. Jänner 2026 18:30;(2);1240\n",
}


@pytest.mark.parametrize("content", TWINS.values(), ids=TWINS.keys())
def test_a_file_reads_as_its_clean_twin(read, content):
    assert read(content) == (READINGS, [])


@pytest.mark.parametrize(
    ("content", "message", "option"),
    [
        (
            LONG.replace("2026-01-13 06:00", "0").replace("2026-01-13 18:30", "45000")
            + "0,other,1\n" * 3,
            "--time-origin",
            {"time_origin_s": MORNING},
        ),
        (
            LONG.replace("\n", ",2021-05-03 08:00\n", 5)
            .replace("value,2021-05-03 08:00", "value,fitted")
            .replace("1240", "1240,2022-01-01 08:00"),
            "'time' or in 'fitted'",
            {"time_column": "time"},
        ),
        ({"a": WIDE, "b": WIDE[:2]}, r"\['a', 'b'\].*--sheet", {"sheet": "a"}),
        (
            LONG.replace("\n", ",5\n").replace("value,5", "x,y"),
            "--value-column",
            {"value_column": "x"},
        ),
        ("time,k,x\n" + RECORDS[2] * 150 + "".join(RECORDS), "--name-column", {"name_column": "k"}),
        (
            "seconds,supply,Meter 1\n0,61.5,1.234\n45000,-2,1240\n" + "0,61.5,1.234\n" * 2,
            "--time-origin",
            {"time_origin_s": MORNING},
        ),
    ],
    ids=["long origin", "time", "sheet", "value", "name", "origin"],
)
def test_an_ambiguity_names_the_option_that_settles_it(read, content, message, option):
    with pytest.raises(LogError, match=message):
        read(content)
    assert read(content, **option)[0] == READINGS


RECORDED = "time,Adr,Nr,Wert,Einheit\n" + "".join(
    f"2026-01-{day},{address},{number},{day * address + number},{unit}\n"
    for day in (13, 14)
    for address in (1, 2)
    for number, unit in ((1, "kWh"), (2, "kWh"), (3, "MWh"))
)


def chosen_by(where):
    return site_of(HEAD, f"points:\n  e: {{unit: kWh, column: Wert, where: {{{where}}}}}\n")


def test_where_picks_a_points_records(read):
    assert list(read(RECORDED, chosen_by("Adr: 2, Nr: 1"))[0].values()) == [27, 29]


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ("Adr: 2, Einheit: kWh", "lines 5 and 6 both fit 'e'"),
        ("Adr: 2, Nr: 3", "line 7: this record is in MWh"),
        ("Addr: 2", "Did you mean 'Adr'"),
    ],
)
def test_a_where_that_would_misread_is_an_error(read, where, message):
    with pytest.raises(LogError, match=message):
        read(RECORDED, chosen_by(where))


@pytest.mark.parametrize("direction", [1, -1])
def test_each_series_of_a_long_log_crosses_the_clock_change_by_itself(read, direction):
    times_s = [at("2026-10-24T22:00Z") + 3600 * hour for hour in range(6)]
    lines = [
        f"{datetime.fromtimestamp(t, SITE.timezone):%F %T},{name},{t}\n"
        for t in times_s
        for name in ("supply", "Meter 1")
    ]
    assert read(HEADER + "".join(lines[::direction]))[0] == {
        (p, t): t for p in "te" for t in times_s
    }


@pytest.mark.parametrize("direction", [1, -1])
def test_of_two_rows_for_one_time_the_later_holds_and_the_other_is_reported(read, direction):
    lines = ["2026-01-13 06:00,1\n", "2026-01-13 06:00,2\n", "2026-01-13 18:30,3\n"]
    found, skipped = read("time,supply\n" + "".join(lines[::direction]))
    assert found == {("t", MORNING): 2, ("t", EVENING): 3}
    assert skipped == [f"line {3 - direction}: line 3 has other values for the same time"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            LONG + "".join(RECORDS).replace("61.5", "7").replace("-2", "8"),
            "lines 2 and 7 both fit 't'",
        ),
        (LONG.replace("value", "value [MJ]"), "is in MJ"),
        (
            "#1\n# note\ndouble a(1,2)\n#C2 supply\n0 1\ndouble b(1,2)\n0 2\n",
            "line 6: a second table",
        ),
    ],
)
def test_what_would_be_misread_is_an_error(read, content, message):
    with pytest.raises(LogError, match=message):
        read(
            content,
            site_of(HEAD, "points:\n  t: {unit: degC, column: C2}\n") if "#C2" in content else SITE,
        )


def test_a_long_logs_names_tell_its_code_page(read):
    site = SITE.model_copy(
        update={"points": SITE.points | {"t": Point(unit="degC", column="Přívod")}}
    )
    assert read(LONG.replace("supply", "Přívod").encode("cp1250"), site)[0] == READINGS


def test_where_matches_a_number_in_a_workbook(read):
    rows = [["time", "Raum", "Wert"], [NAIVE[0], 1.2, 5], [NAIVE[0], 1.3, 6]]
    assert read({"data": rows}, chosen_by("Raum: 1.2"))[0] == {("e", MORNING): 5}
