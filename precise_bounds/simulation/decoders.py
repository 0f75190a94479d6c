"""The decoders that suit a code. Those that are compiled are imported only when they are needed."""

from math import inf
from typing import TYPE_CHECKING

from precise_bounds.codes.derived import SystematicCode
from precise_bounds.codes.families.convolutional import ConvolutionalCode
from precise_bounds.codes.polar_structure import polar_parts
from precise_bounds.search.decoding import Decoder
from precise_bounds.search.exact_decoders import exact_decoder
from precise_bounds.simulation.setting import Setting

if TYPE_CHECKING:
    from precise_bounds.search.viterbi import ViterbiDecoder

_WEAK, _FAIR = (7, 10, 11, 11), (7, 10, 11, 12, 12, 13, 13, 13)
_STRONG = (*_FAIR, 14, 14, 14, 14, 14, 15, 15)
_STRONGEST = (*_STRONG, 15, 15, 15, 16, 16, 16, 16, 16, 16)
PLAIN_SEARCHES = ((_STRONG, -6.0), (_STRONG, -11.0), (_STRONGEST, -11.0), (_STRONGEST, -20.0))
IMPORTANCE_SEARCHES = tuple((passes, -inf) for passes in (_WEAK, _FAIR, _STRONG, _STRONGEST))
"""The passes and the least doubt of the searches that are tried, from the cheapest."""

_SURE = -12.0  # the doubt below which a word is taken for the ML word
_LIST_STEPS = (2**18, 2**23)
_LISTS = (
    ((8, 3.0), (64, 4.5)),
    ((8, 3.0), (64, 4.5), (512, inf)),
    ((32, 4.5), (256, 6.0), (2048, inf)),
)
"""For each decoder, the paths of its successive lists, and their margins over the best path."""
_GUIDED_SEARCHES = (
    ((4, 7), -26.0, (3,)),
    ((4, 7), -14.0, (8,)),
    ((7, 10), -9.0, (2, 4, 12, 6)),
    (_FAIR, -3.0, (4, 2)),
    (_FAIR, 0.0, (8, 3, 6, 14, 1, 30)),
)
"""The passes of a search, the doubt that calls for it, and the rounds whose beliefs it is given."""

_LONGEST_PLAIN_SEARCH, _LONGEST_IMPORTANCE_SEARCH = 160, 320  # where another decoder fits
_FEW_STATE_BITS = 8
_LONGEST_EXHAUSTIVE = 2**16


def decoders_for(setting: Setting, is_plain: bool) -> list[Decoder]:
    """An exact decoder, or else several to be tried in turn, by the code's structure."""
    n, k, exact = setting.code.n, setting.code.k, exact_decoder(setting.code)
    if exact and (exact.bits <= _FEW_STATE_BITS or n > min(8 * k, _LONGEST_EXHAUSTIVE)):
        return [exact]  # here it is the quicker one
    from precise_bounds.search.decoder import ExhaustiveSearch, SearchDecoder

    if exact:
        return [ExhaustiveSearch(setting.form, exact)]
    fitting = [*on_trellis(setting), *_on_tree(setting), *_on_graph(setting)]
    longest = _LONGEST_PLAIN_SEARCH if is_plain else _LONGEST_IMPORTANCE_SEARCH
    if fitting and (fitting[0].is_exact or n > longest):
        return fitting
    searches = PLAIN_SEARCHES if is_plain else IMPORTANCE_SEARCHES
    return [*(SearchDecoder(setting.form, *search) for search in searches), *fitting]


def on_trellis(setting: Setting) -> "list[ViterbiDecoder]":
    from precise_bounds.search.viterbi import ViterbiDecoder

    code = setting.code.parent if isinstance(setting.code, SystematicCode) else setting.code
    if not isinstance(code, ConvolutionalCode):
        return []
    return list(
        filter(None, (ViterbiDecoder.of(code, x) for x in _LIST_STEPS[: 1 + (code.crc > 1)]))
    )


def _on_tree(setting: Setting) -> list[Decoder]:
    from precise_bounds.search.decoder import InTurn
    from precise_bounds.search.list_decoding import ListDecoder, Segment

    segments = [Segment.of(part) for part in polar_parts(setting.code)]
    lists = (
        [(ListDecoder(segments, *each), _SURE) for each in sizes] for sizes in _LISTS if segments
    )
    return [InTurn(setting.form, decoders) for decoders in lists]


def _on_graph(setting: Setting) -> list[Decoder]:
    from precise_bounds.search.belief_propagation import BeliefPropagation, Graph
    from precise_bounds.search.decoder import InTurn, SearchDecoder

    if (checks := setting.code.sparse_checks()) is None:
        return []
    graph, form = Graph.of(checks), setting.form
    stages = [(BeliefPropagation(graph, 20, False), _SURE), (BeliefPropagation(graph, 150), _SURE)]
    guided = [
        (BeliefPropagation(graph, each, search=SearchDecoder(form, passes)), doubt)
        for passes, doubt, rounds in _GUIDED_SEARCHES
        for each in rounds
    ]
    return [InTurn(form, stages + guided)]
