"""`schema` and `--version`, and the schema that `init` leaves beside a site file."""

import json
from importlib.metadata import version

from boilerhouse_models.site.reference.editor_schema import editor_schema

LINE = "# yaml-language-server: $schema=site.schema.json\n"


def test_the_version_is_that_of_the_package(boilerhouse):
    result = boilerhouse.call("--version")
    assert (result.returncode, result.stdout) == (0, f"boilerhouse {version('boilerhouse')}\n")


def test_the_schema_is_printed_or_written(boilerhouse):
    printed = boilerhouse.call("schema").stdout
    assert json.loads(printed) == editor_schema()
    assert boilerhouse.call("schema", "--out", "site.schema.json").stdout.endswith(LINE)
    assert (boilerhouse.directory / "site.schema.json").read_text() == printed


def test_the_reference_is_printed(boilerhouse):
    assert "\n## zones\n" in boilerhouse.call("schema", "--markdown").stdout


def test_the_schema_never_replaces_a_site_file(boilerhouse):
    boilerhouse.write_site("site: {id: mine}\n")
    before = (boilerhouse.directory / "site.yaml").read_text()
    result = boilerhouse.call("schema", "--out", "site.yaml")
    assert (result.returncode, "the name of a site file" in result.stderr) == (1, True)
    assert (boilerhouse.directory / "site.yaml").read_text() == before


def test_init_names_a_schema_that_is_there(boilerhouse):
    assert boilerhouse.call("init", "--site", "sites/a.yaml", "--plant", "solar").returncode == 0
    folder = boilerhouse.directory / "sites"
    assert (folder / "a.yaml").read_text().startswith(LINE)
    assert json.loads((folder / "site.schema.json").read_text()) == editor_schema()
    assert boilerhouse.call("check", "--site", "sites").returncode == 0
