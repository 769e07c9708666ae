"""A number with its noun, for the English that commands and alarms are written in."""


def counted(number: float, noun: str, style: str = ",") -> str:
    """`style` formats the number. The noun is singular where that shows a plain 1."""
    shown = format(number, style)
    return f"{shown} {noun}" if shown == "1" else f"{shown} {noun}s"
