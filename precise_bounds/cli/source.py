"""The options that say how CODE is read and where the work runs."""

from dataclasses import dataclass
from typing import Annotated

import precise_bounds as pb
from precise_bounds.cli.options import option


@dataclass(frozen=True)
class Source:
    """How CODE is read and where the work runs. Every command that takes a code has these."""

    max_weight: Annotated[
        int | None,
        option("--max-weight", "D", "The spectrum is known, or counted, up to weight D."),
    ] = None
    n: Annotated[int | None, option("--n", "N", "The length, if a file can't tell.")] = None
    k: Annotated[int | None, option("--k", "K", "The dimension, likewise.")] = None
    matrix: Annotated[
        str | None,
        option("--matrix", "generator|check|parity", "What a matrix is; parity is P of G = [I P]."),
    ] = None
    lifting: Annotated[int | None, option("--lifting", "Z", "A base graph's lifting size.")] = None
    puncture: Annotated[
        str | None, option("--puncture", "LIST", "Positions not sent, from 0, as in 0:15,20.")
    ] = None
    variable: Annotated[
        str | None, option("--variable", "NAME", "Which variable, sheet, line or rows of CODE.")
    ] = None
    ensemble: Annotated[
        bool, option("--ensemble", None, "An average over codes of dimension k or more.")
    ] = False
    systematic: Annotated[
        bool | None,
        option("--systematic/--no-systematic", None, "The encoder; it changes bit errors only."),
    ] = None
    accept_reading: Annotated[
        bool, option("--accept-reading", None, "Go on despite a doubt about the input.")
    ] = False
    no_cache: Annotated[bool, option("--no-cache", None, "Don't read or write saved counts.")] = (
        False
    )
    allow_long: Annotated[bool, option("--allow-long", None, "Allow work of over an hour.")] = False
    jobs: Annotated[int | None, option("--jobs", "N", "Local workers; by default all cores.")] = (
        None
    )
    scheduler: Annotated[
        str | None, option("--scheduler", "ADDRESS", "Run on this Dask cluster.")
    ] = None

    def code(self, text: str) -> pb.Code:
        return pb.code(
            text,
            n=self.n,
            k=self.k,
            matrix=self.matrix,
            max_weight=self.max_weight,
            ensemble=self.ensemble,
            lifting=self.lifting,
            puncture=self.puncture,
            variable=self.variable,
            systematic=self.systematic,
            accept_reading=self.accept_reading,
        )
