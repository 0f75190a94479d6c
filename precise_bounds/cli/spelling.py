"""How the command line spells the options that messages name.

The library names an option once, as Python's keyword between backquotes: `max_weight=D`. A Python
user reads that as it stands, and the command line shows it as a flag.
"""

import re

_KEYWORD = re.compile(r"`([a-z][a-z0-9_]*)=([^`]*)`")
_OTHER_NAMES = {
    "bounds": "bound",
    "ebn0_db": "ebn0",
    "esn0_db": "esn0",
    "known_up_to": "max-weight",
    "rate": "overlay-rate",
}


def with_flags(message: str) -> str:
    """The message with each keyword argument written as a flag.

    >>> with_flags('give `k=`, `max_weight=12`, `matrix="check"`, `cap=True` or `cache=False`')
    'give --k, --max-weight 12, --matrix check, --cap or --no-cache'
    """
    return _KEYWORD.sub(lambda found: _flag(found[1], found[2]), message)


def _flag(keyword: str, value: str) -> str:
    name = _OTHER_NAMES.get(keyword, keyword.replace("_", "-"))
    if value == "False":
        return f"--no-{name}"
    if value in ("", "True"):
        return f"--{name}"
    return f"--{name} " + value.strip('"')
