"""Brings the catalogues into line with the source, and lists what they lack.

python -m boilerhouse.operations.translations [--new LANGUAGE] [--add FILE]
"""

import argparse
import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po, write_po

import boilerhouse
import boilerhouse_models
from boilerhouse_models.basics.languages.catalogues import FOLDER, flaw, forms, languages
from boilerhouse_models.basics.languages.python_texts import Found, python_texts

_MODELS, _SERVICES = (Path(each.__path__[0]) for each in (boilerhouse_models, boilerhouse))
# Every sentence in these can reach a reader. Elsewhere, only what `N_()` marks is taken.
_SPEAKING = re.compile(
    r"control/(?!shadow|loops/fit)|telemetry/quality/|site/(settings|removed_parts)"
    r"|diagnostics/(checks/(?!__)|causes|alarms/service_kinds/(?!__)|heartbeat|notifier|service\.|trends)"
    r"|api/(alarm_list|service|settings_in_force)|boiler/(feeds|learner|solver\.)"
    r"|fieldbus/(poller|service)|gate/(overrides|service|storage)|ingest/service|metering/service"
    r"|telemetry/decoding/device_status|infrastructure/files/data_folder"
    r"|infrastructure/runtime/(diagnostics_outage|service\.|service_statuses|site_clock)"
    r"|api/(dependencies|setting_changes|routes/(actuators|holidays))"
    r"|operations/access/tokens"
)
_STRING = r'\s*("(?:[^"\\]|\\.)*")'
_JS_CALL = re.compile(rf"\bt\({_STRING}|\btn\({_STRING},{_STRING}")
_HEADER = """\
# Boilerhouse in {name}.
# These translations are model-written, and no native speaker has reviewed them.
# Keep each {{placeholder}} as it is. CONTRIBUTING.md says how this file is updated."""


def source_texts() -> dict[Found, list[str]]:
    """Each text, with the files that hold it."""
    found: dict[Found, list[str]] = {}
    for root in (_MODELS, _SERVICES):
        for path in sorted([*root.rglob("*.py"), *root.rglob("*.js")]):
            name = path.relative_to(root).as_posix()
            for text in dict.fromkeys(_texts_of(name, path.read_text("utf-8"))):
                found.setdefault(text, []).append(name)
    return found


def _texts_of(name: str, source: str) -> Iterator[Found]:
    if name.endswith(".js"):
        for text, one, several in _JS_CALL.findall(source):
            yield json.loads(text) if text else (json.loads(one), json.loads(several))
    elif (speaks := _SPEAKING.match(name)) or "N_(" in source:
        yield from python_texts(source, marked_only=not speaks)


def updated(path: Path, texts: dict[Found, list[str]]) -> Catalog:
    """The catalogue with just these texts. The file need not exist."""
    new = Catalog(path.stem, project="Boilerhouse", version="", fuzzy=False, charset="utf-8")
    new.header_comment = _HEADER.format(name=new.locale and new.locale.english_name)
    new.last_translator, new.language_team, new.msgid_bugs_address = "model-written", "none", ""
    old = Catalog()
    if path.exists():
        with path.open("rb") as file:
            old = read_po(file, abort_invalid=True)
        new.mime_headers, new.header_comment = old.mime_headers, old.header_comment
    else:
        new.revision_date = new.creation_date
    # Plurals come first, as a text that is used both ways needs all its forms.
    for text in sorted(texts, key=lambda each: isinstance(each, str)):
        before = old.get(forms(text)[0])
        fits = before is not None and before.pluralizable == isinstance(text, tuple)
        message = new.add(text, locations=[(name, 0) for name in texts[text]])
        if before is not None and fits:
            message.string, message.user_comments = before.string, before.user_comments
            message.flags |= before.flags & {"fuzzy"}
        message.flags.discard("python-format")
    return new


def faults(catalog: Catalog) -> dict[str, str]:
    """By English text."""
    return {forms(each.id)[0]: why for each in catalog if each.id and (why := flaw(each))}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--new", metavar="LANGUAGE", help="start a catalogue, such as pl")
    parser.add_argument("--add", metavar="FILE", type=Path, help="the printed JSON, filled in")
    options = parser.parse_args()
    given = json.loads(options.add.read_text("utf-8")) if options.add else {}
    texts = source_texts()
    lacking: dict[str, dict[str, str | list[str]]] = {}
    for language in filter(None, [*languages()[1:], options.new]):
        path = FOLDER / f"{language}.po"
        catalog = updated(path, texts)
        for text, translations in given.items():
            if (message := catalog.get(text)) is not None and translations.get(language):
                message.string = translations[language]
                message.flags.discard("fuzzy")
        for text in faults(catalog):
            blank = [""] * catalog.num_plurals if catalog[text].pluralizable else ""
            lacking.setdefault(text, {})[language] = blank
        with path.open("wb") as file:
            write_po(file, catalog, width=0, sort_by_file=True, include_lineno=False)
    print(json.dumps(lacking, ensure_ascii=False, indent=1))
    return int(bool(lacking))


if __name__ == "__main__":
    sys.exit(main())
