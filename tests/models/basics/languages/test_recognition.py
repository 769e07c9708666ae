import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from boilerhouse_models.basics.languages import catalogues
from boilerhouse_models.basics.languages.python_texts import python_texts
from boilerhouse_models.basics.languages.recognition import translate


@pytest.mark.parametrize(
    ("english", "czech", "german"),
    [
        (
            "The target is 21.5 °C, but 'a.1' is at 16.2 °C, 'tank' last read -1.0 °C.",
            "Cíl je 21,5 °C, ale 'a.1' má 16,2 °C, 'tank' naposledy ukazoval −1,0 °C.",
            "Das Soll ist 21,5 °C, aber 'a.1' hat 16,2 °C, 'tank' zeigte zuletzt −1,0 °C.",
        ),
        (
            "Heat pump 'air' is locked out. The water pressure is only 0.4 bar. Unheard of 1.5.",
            "Tepelné čerpadlo 'air' je v poruše. Tlak vody je jen 0,4 bar. Unheard of 1.5.",
            "Wärmepumpe 'air' ist auf Störung. Der Wasserdruck beträgt nur 0,4 bar. "
            "Unheard of 1.5.",
        ),
        (
            "Heat for flats, shop from b1. flats: Heating curve: no usable room temperature.",
            "Teplo pro flats, shop dodává b1. flats: Ekvitermní křivka: "
            "chybí použitelná prostorová teplota.",
            "Wärme für flats, shop von b1. flats: Heizkurve: keine brauchbare Raumtemperatur.",
        ),
        (
            "Nothing has come since 2026-01-31T06:05:00+01:00.",
            "Od 31. 1. 2026 06:05 nic nepřišlo.",
            "Seit 31.01.2026 06:05 ist nichts gekommen.",
        ),
        (
            "Hot water 'main': it has reached its limit of 70 °C.",
            "Teplá voda 'main': dosažena mez 70 °C.",
            "Warmwasser 'main': die Grenze von 70 °C ist erreicht.",
        ),
        (
            "The boiler has reached 90 °C",
            "Kotel: dosaženo 90 °C",
            "Kessel hat 90 °C erreicht",
        ),
        (
            "Zone 'flats' is too cold. No burner fires, at -3 °C outdoors. Intended: Not needed",
            "V zóně 'flats' je příliš chladno. Žádný hořák nehoří, venku je −3 °C. "
            "Záměr: Není potřeba",
            "Zone 'flats' ist zu kalt. Kein Brenner läuft, bei −3 °C außen. "
            "Beabsichtigt: Nicht benötigt",
        ),
    ],
)
def test_finished_sentences_are_translated_with_their_figures(english, czech, german):
    assert [translate(english, each) for each in ("en", "cs", "de")] == [english, czech, german]


@pytest.mark.parametrize(
    ("english", "czech"),
    [("1 start", "1 start"), ("3 starts", "3 starty"), ("1,200 starts", "1\u00a0200 startů")],
)
def test_a_count_takes_its_plural_form(english, czech):
    assert translate(f"{english} in the last 3 hours.", "cs") == f"{czech} za poslední 3 h."


@pytest.mark.parametrize("language", ["cs", "de"])
def test_every_sentence_is_recognised_as_itself(language):
    found, nouns = catalogues.catalogue(language), ("noun", "reset", "subject", "target", "title")
    for text in found.of_python - found.plurals.keys():
        figures = {
            name.partition(":")[0]: 7 if name.endswith(":n") else "'x'" if name in nouns else "x9"
            for name in catalogues.placeholders(text)
        }
        wanted = found.texts[text][0].format(**figures)
        assert translate(text.format(**figures), language).lower() == wanted.lower()


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.text("xq{}%'.,:; \n1ž<"))
def test_what_is_not_known_stays_as_it_is(text):
    assert translate(text, "cs") == text


def test_a_users_own_sentence_is_not_half_translated():
    assert translate("The garden tap may freeze.", "de") == "The garden tap may freeze."
    assert translate("The fan.", "de") == "The fan."
    assert translate("Heat for tank from boiler. Not needed.", "de") == (
        "Wärme für tank von boiler. Nicht benötigt."
    )


def test_a_long_list_is_translated_and_an_unknown_language_is_english():
    rooms = ", ".join(f"'r{number}' is at 15.5 °C" for number in range(200))
    english = f"The target is 21 °C, but {rooms}."
    assert translate(english, "de") == (
        f"Das Soll ist 21 °C, aber {rooms.replace('is at 15.5', 'hat 15,5')}."
    )
    assert translate(english, "../cs") == english


def test_a_faulty_translation_or_catalogue_falls_back_to_english(tmp_path, monkeypatch):
    entries = {"Good {a}": "Dobrze {a}", "Other {a}": "Inny {b}", "Brace": "{", "Empty": ""}
    (tmp_path / "pl.po").write_text(
        "".join(f'msgid "{a}"\nmsgstr "{b}"\n\n' for a, b in entries.items())
    )
    (tmp_path / "sk.po").write_bytes(b"\xff nonsense")
    monkeypatch.setattr(catalogues, "FOLDER", tmp_path)
    monkeypatch.setattr(catalogues, "languages", catalogues.languages.__wrapped__)
    assert catalogues.catalogue.__wrapped__("pl").texts == {"Good {a}": ("Dobrze {a}",)}
    assert catalogues.catalogue.__wrapped__("sk").texts == {}


def test_each_choice_of_words_is_a_sentence_of_its_own():
    source = """
def check(zone, hours, night):
    "Not for readers."
    log.info("Nor is this.")
    when = " at night" if night else ""
    return f"'{zone.pump}' ran{when} at {zone.flow_c:.1f} °C for {counted(hours, 'hour')}."
"""
    assert set(python_texts(source)) == {
        "'{pump}' ran at {flow_c:n} °C for {counted}.",
        "'{pump}' ran at night at {flow_c:n} °C for {counted}.",
        ("{count} hour", "{count} hours"),
    }
