"""The modules in which released versions had their classes, which stored pickles name."""

import sys
from importlib import import_module
from types import ModuleType

_MOVED = {
    "analysis": "jobs",
    "analysis.expansion": "results.expansion",
    "codes.convolutional": "codes.families.convolutional",
    "codes.reed_muller": "codes.families.reed_muller",
}
_SPLIT = {
    "codes.cyclic": ("cyclic", "bch", "quadratic_residue"),
    "codes.ensembles": ("random_codes", "gallager", "repeat_accumulate"),
}
"""Modules that are now several of `codes.families`."""


def register() -> None:
    for old, new in _MOVED.items():
        sys.modules[f"{__package__}.{old}"] = import_module(f"{__package__}.{new}")
    for old, parts in _SPLIT.items():
        whole = sys.modules[f"{__package__}.{old}"] = ModuleType(f"{__package__}.{old}")
        for part in parts:
            names = vars(import_module(f"{__package__}.codes.families.{part}"))
            vars(whole).update({name: names[name] for name in names if not name.startswith("__")})
