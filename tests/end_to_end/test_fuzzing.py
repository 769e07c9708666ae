"""A short, seeded run. `benchmarks/fuzzing.py` makes a long one."""

import random

import pytest

from boilerhouse_models.basics.errors import BoilerhouseError
from tests.support.fuzzing import file_readers, fuzz_file, fuzz_payloads
from tests.support.sites import site_of

READERS = file_readers()


@pytest.mark.parametrize("name", READERS)
def test_a_damaged_file_is_read_or_refused_in_words(name, tmp_path):
    sound, read = READERS[name]
    (path := tmp_path / "file").write_bytes(sound)
    read(path)
    assert fuzz_file(sound, read, path, random.Random(1), rounds=max(25, 40_000 // len(sound))) > 0


def test_a_damaged_payload_gives_sound_readings_or_none():
    assert fuzz_payloads(random.Random(1), rounds=5000) > 500


def test_half_a_character_is_refused_by_its_line_and_two_halves_are_joined():
    point = 'points:\n  p: {unit: degC, column: "%s"}'
    assert site_of(point % r"\ud83d\udd25").points["p"].column == "🔥"
    with pytest.raises(BoilerhouseError, match=r"line 2.*half of a character"):
        site_of(point % r"\ud83d")
