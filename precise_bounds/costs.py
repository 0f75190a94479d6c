"""What work costs: the one table of seconds for each operation, and times in words.

A method states how many operations of each kind it needs, and `seconds` turns those numbers into
an estimated time on one core. Every choice of method and of depth is made from these estimates and
never from the clock, so a result is the same on every machine. `python -m benchmarks.estimates`
compares the estimates with the clock, and with `--refit` it rewrites the table.

A limb is a 64-bit part of a longer integer or codeword.
"""

MINUTE = 60.0
HOUR = 3600.0
DAY = 24 * HOUR
YEAR = 365.25 * DAY

SECONDS = {
    # General
    "python_step": 1e-7,  # one pass of a short loop in Python
    "numpy_call": 1e-6,  # one call of NumPy on a small array
    "numpy_element": 1e-9,  # one element of a simple operation on a large array
    # Caps
    "simplex_entry": 6e-7,  # one entry of the simplex method's table in one step, at 400 bits
    # The compiled search
    "search_limb": 4e-10,  # one limb of one row, when an information position is exchanged
    "search_position": 1.2e-8,  # one position of a frame or of a round: its noise, rank and cost
    "search_pattern": 8e-9,  # listing one error pattern and looking it up
    "search_match": 1e-8,  # one limb of a pair of patterns that agree on the window
    # Bounds
    "lattice_slot": 2e-6,  # one slot of a packed distribution, through all the products of a power
    "walk_slot": 4.5e-7,  # one slot of soft-list's table of costs and levels, for one weight
    "normal_cell": 2e-4,  # the probability of one cell of a normal variable, at few digits
    "bivariate_tail": 4e-4,  # one probability that two words both win, at few digits
    "min_sum_mass": 4e-7,  # one mass in one step of the min-sum decoder's distributions
}

_MOST_OPERATIONS = 2**200  # more are just as hopeless, and might not fit in a float


def seconds(**operations: float) -> float:
    """The estimated time on one core of so many operations of each kind in `SECONDS`.

    >>> seconds(python_step=1000) == 1000 * SECONDS["python_step"]
    True
    """
    return sum(SECONDS[name] * min(many, _MOST_OPERATIONS) for name, many in operations.items())


def duration(time: float) -> str:
    """A rough time in words, from a number of seconds.

    >>> duration(200), duration(0.8)
    ('about 3 minutes of one core', 'about 1 second of one core')
    """
    units = (("year", YEAR), ("day", DAY), ("hour", HOUR), ("minute", MINUTE))
    name, unit = next((unit for unit in units if time >= 2 * unit[1]), ("second", 1.0))
    number = f"{max(time / unit, 1):,.0f}"
    return f"about {number} {name if number == '1' else name + 's'} of one core"
