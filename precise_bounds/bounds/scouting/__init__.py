"""The former name of `bounds.parameters`."""

from precise_bounds.bounds.parameters import meta_converse as meta_converse
from precise_bounds.bounds.parameters import soft_list as soft_list
