"""The modules in which released versions had their classes, which stored pickles name."""

import sys
from importlib import import_module

_MOVED = {
    "analysis": "jobs",
    "analysis.expansion": "results.expansion",
    "codes.convolutional": "codes.families.convolutional",
    "codes.cyclic": "codes.families.cyclic",
    "codes.ensembles": "codes.families.ensembles",
    "codes.reed_muller": "codes.families.reed_muller",
}


def register() -> None:
    for old, new in _MOVED.items():
        sys.modules[f"{__package__}.{old}"] = import_module(f"{__package__}.{new}")
