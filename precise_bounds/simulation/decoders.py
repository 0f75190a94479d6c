"""The decoders that suit a code. Those that are compiled are imported only when they are needed."""

from math import inf

from precise_bounds.search.decoding import Decoder
from precise_bounds.search.exact_decoders import exact_decoder
from precise_bounds.simulation.setting import Setting

_WEAK, _FAIR = (7, 10, 11, 11), (7, 10, 11, 12, 12, 13, 13, 13)
_STRONG = (*_FAIR, 14, 14, 14, 14, 14, 15, 15)
_STRONGEST = (*_STRONG, 15, 15, 15, 16, 16, 16, 16, 16, 16)
PLAIN_SEARCHES = ((_STRONG, -6.0), (_STRONG, -11.0), (_STRONGEST, -11.0), (_STRONGEST, -20.0))
IMPORTANCE_SEARCHES = tuple((passes, -inf) for passes in (_WEAK, _FAIR, _STRONG, _STRONGEST))
"""The passes and the least doubt of the searches that are tried, from the cheapest."""

_FEW_STATE_BITS = 8
_LONGEST_EXHAUSTIVE = 2**16


def decoders_for(setting: Setting, is_plain: bool) -> list[Decoder]:
    """An exact decoder, or else several to be tried in turn."""
    n, k, exact = setting.code.n, setting.code.k, exact_decoder(setting.code)
    if exact and (exact.bits <= _FEW_STATE_BITS or n > min(8 * k, _LONGEST_EXHAUSTIVE)):
        return [exact]  # here it is the quicker one
    from precise_bounds.search.decoder import ExhaustiveSearch, SearchDecoder

    if exact:
        return [ExhaustiveSearch(setting.form, exact)]
    searches = PLAIN_SEARCHES if is_plain else IMPORTANCE_SEARCHES
    return [SearchDecoder(setting.form, *search) for search in searches]
