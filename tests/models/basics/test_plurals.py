import pytest

from boilerhouse_models.basics.plurals import counted


@pytest.mark.parametrize(
    ("number", "style", "text"),
    [
        (0, ",", "0 hours"),
        (1, ",", "1 hour"),
        (1001, ",", "1,001 hours"),
        (1.0, "g", "1 hour"),
        (1.4, ".0f", "1 hour"),
        (1.0, ".1f", "1.0 hours"),
    ],
)
def test_the_noun_follows_the_number_as_it_is_shown(number, style, text):
    assert counted(number, "hour", style) == text
