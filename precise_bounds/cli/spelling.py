"""How the command line spells the options that messages name.

The library names an option once, as Python's keyword between backquotes: `max_weight=D`. A Python
user reads that as it stands, and the command line shows it as a flag.
"""

import re
from collections.abc import Collection, Mapping
from contextvars import ContextVar

_KEYWORD = re.compile(r"`([a-z][a-z0-9_]*)=([^`]*)`")
_OTHER_NAMES = {
    "bounds": "bound",
    "ebn0_db": "ebn0",
    "esn0_db": "esn0",
    "known_up_to": "max-weight",
}

flags: ContextVar[Mapping[str, Collection[str]]] = ContextVar("flags")
"""The flags of each command. Those of the command that is running come first."""


def with_flags(message: str) -> str:
    """The message with each keyword argument written as a flag.

    A flag that the running command lacks follows the name of a command that has it.

    >>> with_flags('give `k=`, `max_weight=12`, `matrix="check"`, `cap=True` or `cache=False`')
    'give --k, --max-weight 12, --matrix check, --cap or --no-cache'
    """
    return _KEYWORD.sub(lambda found: _flag(found[1], found[2]), message)


def _flag(keyword: str, value: str) -> str:
    name = "no-" * (value == "False") + _OTHER_NAMES.get(keyword, keyword.replace("_", "-"))
    argument = "" if value in ("", "True", "False") else " " + value.strip('"')
    for index, (command, own) in enumerate(flags.get({}).items()):
        for flag in (f"--{name}", f"--overlay-{name}"):
            if flag in own:
                return f"{command} " * bool(index) + flag + argument
    return f"--{name}{argument}"
