"""The commands that count and simulate a code."""

from typing import Annotated, Any

from typer import Option

import precise_bounds as pb
from precise_bounds.cli import options as o
from precise_bounds.cli.context import Context, with_context
from precise_bounds.codes.spectrum import check_printed_bits
from precise_bounds.parallel import announce

Confidence = Annotated[float, o.option("--confidence", "X", "The level of the intervals.")]
Effort = Annotated[
    str, o.option("--effort", "quick|normal|thorough", "How much time the search may take.")
]

_SAMPLING_DEFAULTS = {"seed": 1, "confidence": 0.95, "effort": "normal"}


@with_context()
def spectrum(
    context: Context,
    code: o.OneCode,
    iowe: Annotated[bool, Option("--iowe", help="Count by input and output weight.")] = False,
    events: Annotated[
        bool, Option("--events", help="Count a convolutional encoder's error events instead.")
    ] = False,
    sample: Annotated[
        bool, Option("--sample", help="Estimate the counts, far past what can be counted.")
    ] = False,
    seed: o.Seed = 1,
    confidence: Confidence = 0.95,
    effort: Effort = "normal",
    risk: o.Risk = None,
    format: o.Format = None,
    output: o.Output = None,
) -> None:
    """Count a code's words by weight exactly, or estimate their numbers.

    \b
    Examples:
      precise-bounds spectrum bch:63,39
      precise-bounds spectrum ztcc:100,133,171 --iowe -o spectrum.json
      precise-bounds spectrum checks.alist --max-weight 10
      precise-bounds spectrum ccsds:128,64 --sample --max-weight 40
      precise-bounds spectrum ztcc:96,133,171,puncture=110/101 --events --max-weight 14
    """
    write = context.writer(format, output)
    sampling: dict[str, Any] = {"seed": seed, "confidence": confidence, "effort": effort}
    if sample and (iowe or events):
        raise pb.InputError(
            "--sample estimates words by weight alone: leave out --iowe and --events"
        )
    if risk is not None:
        if sample or events or confidence != _SAMPLING_DEFAULTS["confidence"]:
            raise pb.InputError(
                "--risk gives counts: leave out --sample, --events and --confidence"
            )
        sampling = {"risk": risk, "seed": seed, "effort": effort, "workers": context.workers}
        write(
            context.code(code).spectrum(iowe=iowe, allow_long=context.source.allow_long, **sampling)
        )
    elif sample:
        sampling |= {"cache": not context.source.no_cache, "workers": context.workers}
        write(context.code(code).sample_spectrum(**sampling))
    elif sampling != _SAMPLING_DEFAULTS:
        raise pb.InputError("--seed, --confidence and --effort are for an estimate: add --sample")
    elif not events:
        chosen, allow_long = context.code(code), context.source.allow_long
        method = chosen._counting(iowe).as_asked(allow_long).method
        check_printed_bits(chosen.name, method.result_bits if method else 0)  # before the count
        options: dict[str, Any] = {"allow_long": allow_long, "cache": not context.source.no_cache}
        write(chosen.spectrum(iowe=iowe, workers=context.workers, **options))
    elif iowe:
        raise pb.InputError("--events gives the input bits already: leave out --iowe")
    else:
        write(context.code(code).error_events(workers=context.workers))


@with_context(
    only=(
        *("n", "k", "matrix", "lifting", "puncture", "variable", "systematic", "accept_reading"),
        *("allow_long", "no_cache", "jobs", "scheduler"),
    )
)
def simulate(
    context: Context,
    codes: o.Codes,
    ebn0: o.Ebn0 = None,
    esn0: o.Esn0 = None,
    target: Annotated[
        list[str] | None,
        o.option("--target", "P,...", "In place of SNRs: estimate the Eb/N0 for these rates."),
    ] = None,
    error: Annotated[
        str | None, o.option("--error", "word|bit", "Which rate the target is; by default word.")
    ] = None,
    errors: Annotated[
        int | None,
        o.option("--errors", "N", "Stop a point at N errors; usually 300 by default."),
    ] = None,
    frames: Annotated[int | None, o.option("--frames", "N", "Or stop it at N frames.")] = None,
    seed: o.Seed = 1,
    confidence: Confidence = 0.95,
    method: Annotated[
        str, o.option("--method", "auto|plain|importance", "Plain frames or importance sampling.")
    ] = "auto",
    effort: Effort = "normal",
    format: o.Format = None,
    output: o.Output = None,
) -> None:
    """Estimate the word and bit error rates of ML decoding, however low.

    With --target, estimate the Eb/N0 that each code needs, and rank the codes. Ctrl-C writes the
    points of a curve that are finished.

    \b
    Examples:
      precise-bounds simulate bch:31,21 --ebn0 0:5 --errors 100 -o simulation.csv
      precise-bounds simulate ccsds:128,64 --ebn0 3:0.5:6
      precise-bounds simulate pac:128,64 nr-polar:128,64 ccsds:128,64 --target 1e-5
    """
    from precise_bounds.jobs.simulate import Interrupted  # others start without it

    write = context.writer(format, output)
    options: dict[str, Any] = {"errors": errors, "seed": seed, "confidence": confidence}
    options |= {"effort": effort, "workers": context.workers, "cache": not context.source.no_cache}
    if target:
        if ebn0 or esn0 or frames or method != "auto":
            raise pb.InputError("--target chooses its own SNRs, frames and method: leave those out")
        loaded = list(map(context.code, codes))
        write(pb.estimated_ebn0(loaded, ",".join(target), error=error or "word", **options))
        return
    if error:
        raise pb.InputError("--error is for --target: a simulation gives both rates")
    options |= {"frames": frames, "method": method, "allow_long": context.source.allow_long}
    try:
        result = pb.simulate(list(map(context.code, codes)), **o.snrs(ebn0, esn0), **options)
    except Interrupted as interrupt:
        write(interrupt.simulation)
        announce(context.workers, "interrupted: only the finished points were written")
        raise
    write(result)
    for point, each in result._entries if output else ():  # a plot of the file would hide them
        if point.remark:
            announce(context.workers, f"{each.name} at {point.ebn0_db} dB: {point.remark}")


@with_context()
def export(
    context: Context,
    code: o.OneCode,
    part: Annotated[str, o.option("--part", "generator|check|frozen|words", "What to write.")],
    output: Annotated[str, o.option("--output -o", "FILE", "An .alist, .txt, .npy, .npz or .mat.")],
    effort: Effort = "normal",
) -> None:
    """Write a code's matrix, its frozen positions or its low-weight codewords.

    The words are those of the least weight that is found, or all that are found up to --max-weight.

    \b
    Examples:
      precise-bounds export nr-ldpc:256,128 --part check -o checks.alist
      precise-bounds export wifi:648,324 --part words -o floor.mat
    """
    context.writes(output)
    options: dict[str, Any] = {"effort": effort, "cache": not context.source.no_cache}
    about = pb.export(context.code(code), part, output, workers=context.workers, **options)
    context.say("".join(f"{line}\n" for line in about))
