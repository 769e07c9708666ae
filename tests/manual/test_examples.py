"""The manual's examples run, and print what the manual shows. See `tests/support/examples.py`."""

import pytest

from tests.support.examples import check_marks, run_examples
from tests.support.manual import PAGES, blocks_of, name_of


def case_of(page):
    is_slow = any("slow" in block.marks for block in blocks_of(page.read_text()))
    return pytest.param(page, id=name_of(page), marks=[pytest.mark.long] if is_slow else [])


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_every_block_is_checked_or_says_why_not(page):
    check_marks(blocks_of(page.read_text()))


@pytest.mark.parametrize("page", [case_of(page) for page in PAGES])
def test_the_examples_run(page, tmp_path):
    run_examples(blocks_of(page.read_text()), tmp_path)


@pytest.mark.parametrize(
    ("markdown", "complaint"),
    [
        ("```\nls\n```", "Nothing checks"),
        ("    ls", "Nothing checks"),
        ("```sh skip\nls\n```", "The marks are"),
        ("```sh unchecked\nls\n```", "Give the reason"),
        ("```text output\na\n```", "follows an sh block"),
        ("```csv file=a.csv\na\n```", "Tell the reader"),
        ("`a.csv`:\n```csv file=a.csv\na\n```", "Nothing uses"),
        ("```yaml\npoints: {a: {unit: parsec}}\n```", "parsec"),
        ("```sh\nfalse | cat\ntrue\n```", "status 1"),
        ("```sh\nboilerhouse check\n```", "status 1"),
        ("```sh fails\ntrue\n```", "status 0"),
        ("```sh\necho 12\n```\n```text output\n1\n```", "did not print '1'"),
        ("```sh\necho a; echo b\n```\n```text output\nb\na\n```", "did not print 'a'"),
        ("```sh\necho http://example.org\n```", "not a server of this test"),
        ("```sh unchecked=why\nboilerhouse chek\n```", "no command chek"),
        ("```sh unchecked=why\nboilerhouse token add --rol a\n```", "no --rol"),
    ],
)
def test_a_wrong_example_is_caught(markdown, complaint, tmp_path):
    with pytest.raises(AssertionError, match=complaint):
        run_examples(blocks_of(markdown), tmp_path)


def test_variables_and_the_folder_carry_on_to_the_next_block(tmp_path):
    markdown = "```sh\nmkdir a && cd a\nword=kept\n```\n```sh\necho $word > b\n```"
    run_examples(blocks_of(markdown), tmp_path)
    assert (tmp_path / "a/b").read_text() == "kept\n"
