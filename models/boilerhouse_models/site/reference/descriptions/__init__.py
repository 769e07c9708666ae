"""What each key of the site file means, for editors' tooltips and the reference.

The YAML files of this folder hold the texts by class and key. A class inherits its bases' texts.
"""

from functools import cache
from importlib.resources import files

import yaml

Descriptions = dict[str, dict[str, str]]


@cache
def descriptions_by_file() -> dict[str, Descriptions]:
    return {
        file.name: yaml.load(file.read_text("utf-8"), Loader=yaml.BaseLoader)
        for file in sorted(files(__name__).iterdir(), key=str)
        if file.name.endswith(".yaml")
    }


def description_of(section: type, key: str) -> str | None:
    for base in section.__mro__:
        for classes in descriptions_by_file().values():
            if text := classes.get(base.__name__, {}).get(key):
                return text
    return None
