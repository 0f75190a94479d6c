"""The one seam through which work runs on threads, processes or a cluster."""

from precise_bounds.parallel.running import run
from precise_bounds.parallel.workers import Progress, Workers, announce, checked_workers, report

__all__ = ["Progress", "Workers", "announce", "checked_workers", "report", "run"]
