"""Proven bounds on the ML decoding error probability of binary linear codes.

The names in `__all__`, and `precise_bounds.paper.reproduce`, are the public interface. The
subpackages are not.

>>> import precise_bounds as pb
>>> pb.evaluate("bch:63,39", "improved-union", ebn0_db=60, digits=10).text
'5.357743690e-2419642'
"""

from precise_bounds import renamed as _renamed
from precise_bounds.arithmetic.enclosure import Enclosure
from precise_bounds.bounds.refinement import RefinedBound, Subcode, refine
from precise_bounds.codes.code import Code
from precise_bounds.codes.families.events import ErrorEvents
from precise_bounds.codes.spectrum import Spectrum
from precise_bounds.errors import InputError, LimitError, ReadingWarning
from precise_bounds.jobs.bracket import bracket
from precise_bounds.jobs.certify import certify, verify
from precise_bounds.jobs.compare.calls import compare
from precise_bounds.jobs.cross_check.calls import check, cross_check
from precise_bounds.jobs.ebn0_bracket import ebn0_bracket
from precise_bounds.jobs.expand import expansion
from precise_bounds.jobs.overlays import Overlay
from precise_bounds.jobs.plot import plot
from precise_bounds.jobs.simulate.simulation import simulate
from precise_bounds.jobs.solve import required_ebn0
from precise_bounds.jobs.tabulate import applicable_bounds, evaluate, table
from precise_bounds.parallel import Progress, Workers
from precise_bounds.probability.tails import angle_bound, binomial_sum, q_function, triplet_error
from precise_bounds.reading.loading import code
from precise_bounds.results.bracket import Bracket
from precise_bounds.results.certificate import Certificate
from precise_bounds.results.comparison import ComparedValue, Comparison
from precise_bounds.results.ebn0_bracket import Ebn0Bracket
from precise_bounds.results.expansion import Expansion
from precise_bounds.results.gap import Gap
from precise_bounds.results.result import Result
from precise_bounds.results.sampled_spectrum import SampledCount, SampledSpectrum
from precise_bounds.results.simulation import SimulatedPoint, Simulation
from precise_bounds.results.subject import CodeSummary
from precise_bounds.results.table import Table
from precise_bounds.results.threshold import Threshold
from precise_bounds.verifier import Verdict
from precise_bounds.writing.render import render, save

__version__ = "1.1.0"

__all__ = [
    "Bracket",
    "Certificate",
    "Code",
    "CodeSummary",
    "ComparedValue",
    "Comparison",
    "Ebn0Bracket",
    "Enclosure",
    "ErrorEvents",
    "Expansion",
    "Gap",
    "InputError",
    "LimitError",
    "Overlay",
    "Progress",
    "ReadingWarning",
    "RefinedBound",
    "Result",
    "SampledCount",
    "SampledSpectrum",
    "SimulatedPoint",
    "Simulation",
    "Spectrum",
    "Subcode",
    "Table",
    "Threshold",
    "Verdict",
    "Workers",
    "angle_bound",
    "applicable_bounds",
    "binomial_sum",
    "bracket",
    "certify",
    "check",
    "code",
    "compare",
    "cross_check",
    "ebn0_bracket",
    "evaluate",
    "expansion",
    "plot",
    "q_function",
    "refine",
    "render",
    "required_ebn0",
    "save",
    "simulate",
    "table",
    "triplet_error",
    "verify",
]

_renamed.register()
