import pytest

from boilerhouse.operations import translations
from boilerhouse_models.basics.languages.catalogues import FOLDER, languages


@pytest.fixture(scope="module")
def texts():
    return translations.source_texts()


@pytest.mark.parametrize("language", languages()[1:])
def test_every_text_in_the_source_has_a_translation_that_fits(language, texts):
    catalog = translations.updated(FOLDER / f"{language}.po", texts)
    assert len(catalog) > 1000
    assert translations.faults(catalog) == {}, "Run: python -m boilerhouse.operations.translations"


def test_a_missing_text_and_a_wrong_placeholder_are_found(tmp_path):
    path = tmp_path / "cs.po"
    path.write_text('msgid "Flat {flat}"\nmsgstr "Byt {byt}"\n\nmsgid "Save"\nmsgstr "Ulozit"\n')
    texts = {each: ["a.js"] for each in ("Flat {flat}", "Save", "New")}
    assert translations.faults(translations.updated(path, texts)) == {
        "Flat {flat}": "has other placeholders than its translation",
        "New": "is not translated",
    }
