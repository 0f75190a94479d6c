"""The planner: what to count and which bounds to try, decided before the work starts."""
