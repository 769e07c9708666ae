"""A token that a person wrote goes on working. What is left of a damaged file never does."""

import random

import pytest

from boilerhouse.infrastructure.files.set_aside import marker_of
from boilerhouse.operations.access.first_token import first_token

OURS = "q7Zk-Xw2_hB9dLr4TnV0mJc8YsGf5uEa"
WRITTEN = ["secret", "Kotelna2024", "p@ss", "open sesame", "k8Hq2LmZp0Xw7RtY5vBn", "ab" * 150, OURS]
GARBAGE = [b"", b"\n", b"x" * 32, b"\0" * 33, b"\xff" * 33, b"two\nlines\n"]
GARBAGE += [random.Random(seed).randbytes(33) for seed in range(3)]


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.delenv("BOILERHOUSE_ADMIN_TOKEN", raising=False)
    return tmp_path / "admin-token"


def assert_is_replaced(path, left):
    path.write_bytes(left)
    token = first_token(path)
    assert (len(token), first_token(path), path.stat().st_mode & 0o777) == (32, token, 0o600)
    (kept,) = path.parent.glob("*.damaged-*")
    assert kept.read_bytes() == left != token.encode()
    kept.unlink()


@pytest.mark.parametrize("end", ["", "\n", "\r\n"])
@pytest.mark.parametrize("token", WRITTEN)
def test_a_token_from_an_earlier_release_still_works(path, token, end):
    path.write_text(token + end)
    assert [first_token(path), first_token(path)] == [token, token]
    assert marker_of(path).stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize("left", [*GARBAGE, *(OURS[:n].encode() for n in range(1, 16))])
def test_a_file_that_was_damaged_before_the_upgrade_is_no_token(path, left):
    assert_is_replaced(path, left)


@pytest.mark.parametrize("left", [*GARBAGE, b"garbage", b"no token\n", b"this is not a token\n"])
def test_what_overwrites_a_known_token_is_no_token(path, left):
    first_token(path)
    assert_is_replaced(path, left)


@pytest.mark.parametrize("token", [OURS, "a-long-token-that-a-person-wrote-by-hand"])
def test_no_start_of_a_known_token_is_a_token(path, token):
    for length in range(len(token)):
        path.write_text(token + "\n")
        assert first_token(path) == token
        assert_is_replaced(path, token[:length].encode())


def test_a_damaged_marker_costs_no_whole_token_and_lets_no_part_in(path):
    token = first_token(path)
    marker_of(path).write_bytes(b"1 ")
    assert first_token(path) == token
    marker_of(path).write_bytes(b"1 ")
    assert_is_replaced(path, token[:20].encode())


@pytest.mark.parametrize("end", ["", "\n"])
def test_a_person_may_write_a_new_one(path, end):
    first_token(path)
    path.write_text("correct-horse-battery" + end)
    assert first_token(path) == "correct-horse-battery"
