import gzip
from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from boilerhouse.operations.imports.log_file import LogFile
from boilerhouse.operations.imports.options import DateOrder, DecimalMark, LogError, LogOptions
from tests.support.sites import HEAD, at, site_of

SITE = site_of(
    HEAD, "points:\n  t: {unit: degC, column: Přívod}\n  e: {unit: kWh, column: Meter 1}\n"
)
CLEAN = "time,Přívod,Meter 1\n2026-01-13 06:00:00,61.5,1234.5\n2026-01-13 18:30:00,-2,1240\n"
ROWS = [
    (at("2026-01-13T05:00Z"), {"t": 61.5, "e": 1234.5}),
    (at("2026-01-13T17:30Z"), {"t": -2, "e": 1240}),
]


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    def read(content, **options):
        path = tmp_path_factory.getbasetemp() / "log.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        log = LogFile(path, SITE, LogOptions(**options), at("2027-01-01T00:00Z"))
        return sorted(((row.time_s, row.values) for row in log.rows()), key=lambda r: r[0]), log

    return read


def with_times(first, second, heading="time"):
    text = CLEAN.replace("2026-01-13 06:00:00", first).replace("2026-01-13 18:30:00", second)
    return text.replace("time", heading)


HEADER, FIRST, SECOND = CLEAN.splitlines(keepends=True)
TWINS = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "code page 1250": CLEAN.encode("cp1250"),
    "gzip": gzip.compress(CLEAN.encode(), mtime=0),
    "windows lines": CLEAN.replace("\n", "\r\n"),
    "old mac lines": CLEAN.replace("\n", "\r"),
    "tabs, one trailing": CLEAN.replace(",", "\t").replace("\n", "\t\n"),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "grouped digits": CLEAN.replace("1234.5", '"1,234.5"').replace("1240", '"1,240"'),
    "grouped by spaces": CLEAN.replace("1234.5", "1\u00a0234.5").replace("-2", "−2"),
    "wide digits": CLEAN.replace("61.5", "\uff16\uff11\uff0e\uff15"),
    "heading with underscores": CLEAN.replace("Meter 1", "meter_1"),
    "title and blank rows": "Boiler room, export\n\n" + HEADER + FIRST + ",,\n\n" + SECOND,
    "repeated header": HEADER + FIRST + HEADER + SECOND,
    "newest first": HEADER + SECOND + FIRST,
    "headings with units": CLEAN.replace("Přívod,Meter 1", " PŘÍVOD [°C],Heat Meter 1 (kWh)"),
    "a note of two lines": f'note,{HEADER}"a\nb, c",{FIRST},{SECOND}',
    "a stray quote": f'{HEADER[:-1]},note\n{FIRST[:-1]},"3 inch\n{SECOND}',
    "unnamed time column": CLEAN.replace("time", ""),
    "utc by its heading": with_times("2026-01-13 05:00", "2026-01-13 17:30", "time_UTC"),
    "offsets": with_times("2026-01-13T05:00:00Z", "2026-01-13T19:30:00+02:00"),
    "dotted dates": with_times("13. 1. 2026 6:00", "13.01.26 18:30"),
    "american dates": with_times("1/13/2026 6:00 AM", "1/13/2026 6:30 PM"),
    "month names": with_times("13-Jan-2026 06:00", '"Tue, Jan 13, 2026 18:30"'),
    "date and time apart": with_times("13.01.2026,06:00", "13.01.2026,18:30", "Datum,Zeit"),
    "epochs": with_times("1768280400", "1768325400000"),
    "spreadsheet days": with_times("46035.25", "46035.77083333"),
}


@pytest.mark.parametrize("content", TWINS.values(), ids=TWINS.keys())
def test_a_file_reads_as_its_clean_twin(read, content):
    rows, log = read(content)
    assert (rows, log.skipped.count) == (ROWS, 0)


def test_an_ambiguous_date_asks_for_the_option_that_settles_it(read):
    content = with_times("01/02/2026 06:00", "01/03/2026 06:00")
    with pytest.raises(LogError, match=r"line 2.*01/02/2026.*--date-order"):
        read(content)
    assert read(content, date_order=DateOrder.MDY)[0][0][0] == at("2026-01-02T05:00Z")


def test_an_ambiguous_number_asks_for_the_option_that_settles_it(read):
    content = "time;Meter 1\n2026-01-13;1.234\n"
    with pytest.raises(LogError, match=r"line 2.*1\.234.*--decimal"):
        read(content)
    assert read(content, decimal=DecimalMark.COMMA)[0][0][1] == {"e": 1234}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("Meter 1", "Meter 1 [MJ]"), "is in MJ, but the site file says kWh"),
        (HEADER + ",°C,MWh\n" + FIRST, "is in MWh, but the site file says kWh"),
        (CLEAN.replace("Meter 1", "Přívod"), "fits columns 2 and 3"),
        ("when,a,b\n1,2,3\n", r"none of the site file's columns.*'when', 'a', 'b'"),
        ("n,Přívod\n1,2\n", "--time-column"),
        (HEADER, "no rows"),
        ("", "no table"),
        (b"PK\x03\x04", "Save it as CSV"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-12], "Cannot read"),
    ],
)
def test_an_unusable_file_says_why(read, content, message):
    with pytest.raises(LogError, match=message):
        read(content)


def test_skipped_rows_are_reported_by_line(read):
    bad = ["garbage,1,2", "2026-01-14,1,2,5", "2026-03-29 02:30,1,2", "2030-01-01,1,2"]
    rows, log = read(CLEAN + "\n".join(bad))
    assert rows == ROWS
    causes = ["not a time", "4 cells", "does not exist", "in the future"]
    for line, (example, cause) in enumerate(zip(log.skipped.examples, causes, strict=True), 4):
        assert example.startswith(f"line {line}: ")
        assert cause in example


@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize("step_s", [900, 3600])
def test_local_times_across_the_autumn_clock_change(read, direction, step_s):
    times_s = [at("2026-10-24T22:00Z") + index * step_s for index in range(20)]
    lines = [f"{datetime.fromtimestamp(t, SITE.timezone):%F %T},{t}\n" for t in times_s]
    rows, _ = read("time,Meter 1\n" + "".join(lines[::direction]))
    assert rows == [(time_s, {"e": time_s}) for time_s in times_s]


@given(
    st.dictionaries(st.integers(10**9, 17 * 10**8), st.integers(-(10**9), 10**9), min_size=1),
    st.sampled_from([(",", "."), (";", ","), (";", "."), ("\t", ","), ("|", ".")]),
    st.sampled_from(["%Y-%m-%dT%H:%M:%S", "%d.%m.%Y %H:%M:%S", "%Y/%m/%d %I:%M:%S %p"]),
)
def test_any_table_survives_being_written_and_read(read, cents, dialect, spelling):
    separator, mark = dialect
    lines = [
        f"{datetime.fromtimestamp(time_s, UTC):{spelling}}{separator}"
        + f"{value / 100:.2f}\n".replace(".", mark)
        for time_s, value in cents.items()
    ]
    rows, _ = read(f"time{separator}Meter 1\n" + "".join(lines), timezone=UTC)
    assert rows == [(time_s, {"e": cents[time_s] / 100}) for time_s in sorted(cents)]
