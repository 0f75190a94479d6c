"""All that is needed only to open what earlier versions stored. It imports nothing until then.

The verifier reads old certificates by itself, since it must stand alone.
"""

import re
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_MOVED = {
    "analysis": (),
    "analysis.expansion": ("results.expansion",),
    "codes.code": ("any_code",),
    "codes.convolutional": ("codes.families.convolutional",),
    "codes.cyclic": tuple(f"codes.families.{x}" for x in ("cyclic", "bch", "quadratic_residue")),
    "codes.ensembles": tuple(
        f"codes.families.{x}" for x in ("random_codes", "gallager", "repeat_accumulate")
    ),
    "codes.matrices": ("codes.linear",),
    "codes.reed_muller": ("codes.families.reed_muller",),
    "results.table": ("results.report",),
}
"""The modules that old pickles name, and those that now have their classes."""


class MovedModules:
    """An import hook. Python asks it only for a module that it has not found."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        package, _dot, old = name.partition(".")
        loader: Any = self
        is_moved = package == __package__ and old in _MOVED
        return ModuleSpec(name, loader, is_package=True) if is_moved else None

    def create_module(self, _: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        for new in _MOVED[module.__name__.partition(".")[2]]:
            names = vars(import_module(f"{__package__}.{new}"))
            vars(module).update({key: names[key] for key in names if not key.startswith("__")})


class Upgraded:
    """A class whose pickles once had other fields. A field that is missing has its default."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "notes" in state:  # sentences, beside which version 1.2.0 kept typed facts
            notes, facts = state.pop("notes"), state.get("_facts", ())
            state["_facts"] = facts if tuple(map(str, facts)) == notes else notes
        if "bound" in state and not state.get("_decoder"):
            is_ml = state["error"] == "word" or state["bound"] in ("union", "partial-union")
            state["_decoder"] = "ML" if is_ml else "bit-optimal"
        state.pop("_encoder_remark", None)
        for spectrum in state.pop("_found", ()):  # a `Code` used to hold its counts
            planning = import_module(f"{__package__}.planning.counts")
            planning.remember_counts(state["_source"], spectrum)
        vars(self).update(state)


def spectrum_state(state: tuple[Any, ...]) -> tuple[Any, ...]:
    """Version 1.0.0 stored no reading, and 1.1.0 no sums of input weights."""
    return state + ("", None)[len(state) - 8 :]


def first_label(cell: str) -> str:
    """A spectrum's label from a CSV file of version 1.0.0, which guarded formulas differently."""
    return re.sub(r"^'(?=[-=+@\t\r'])", "", cell)


def with_trusted_caps(certificate: dict[str, Any], caps: dict[str, str]) -> dict[str, Any]:
    """A pickle of 1.1.0 has its caps and not their derivation, which only version 2 can hold."""
    structure = certificate["structure"] | {"supercode": caps}
    return certificate | {"schema": "precise-bounds/certificate/2", "structure": structure}
