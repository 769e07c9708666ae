"""How long work reports its progress, without knowing who shows it."""

from collections.abc import Callable
from contextlib import AbstractContextManager

# Takes a label, and lasts for one stage of the work. What it yields takes the share that is done.
ProgressBar = Callable[[str], AbstractContextManager[Callable[[float], None]]]
