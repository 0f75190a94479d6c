"""A row of the benchmark's table."""

HEADING = "| work | ours | other | ratio | target |\n|---|--:|--:|--:|---|"


def line(work, mine, other, target=None, unit="s"):
    """Print our cost and the other's, and their ratio against the most that it should be."""
    ratio = mine / other
    verdict = "" if target is None else f"{target:g}, {'met' if ratio <= target else 'MISSED'}"
    print(
        f"| {work} | {mine:.3g} {unit} | {other:.3g} {unit} | {ratio:.3g} | {verdict} |", flush=True
    )
