"""The mark by which gettext's extractors find a text that is translated later, or not at all."""


def N_(text: str) -> str:  # noqa: N802 (gettext's usual name)
    return text
