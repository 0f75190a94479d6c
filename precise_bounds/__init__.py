"""Proven bounds on the ML decoding error probability of binary linear codes.

The names in `__all__`, and `precise_bounds.paper.reproduce`, are the public interface. The
subpackages are not.

>>> import precise_bounds as pb
>>> pb.evaluate("bch:63,39", "improved-union", ebn0_db=60, digits=10).text
'5.357743690e-2419642'
"""

import sys as _sys

import lazy_loader as _lazy_loader

from precise_bounds.stored import MovedModules as _MovedModules

__version__ = "2.0.0"

__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)

_sys.meta_path.append(_MovedModules())
