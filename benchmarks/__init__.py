"""Timings and widths. No saved count is used unless a benchmark names a folder of its own."""

import os

os.environ["PRECISE_BOUNDS_CACHE"] = os.devnull  # which can't be a folder
