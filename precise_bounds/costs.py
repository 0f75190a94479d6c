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
    # Matrices
    "elimination": 2e-4,  # starting to make a matrix systematic on an information set
    "pivot": 6e-8,  # one pair of its rows
    "pivot_bit": 2e-11,  # one column of such a pair
    "rank_pair": 1e-7,  # one pair of rows, when only the rank is wanted
    "rank_bit": 4e-12,  # one column of such a pair
    # Every word
    "word": 7e-10,  # visiting one word
    "word_limb": 9e-10,  # one of its limbs
    "word_message": 2e-9,  # weighing its message too
    "compiled_start": 0.8,  # loading numba and a compiled kernel, which other cores can't share
    "transformed_byte": 3.4e-10,  # one byte of a word's entry in a Walsh–Hadamard transform
    "orbit": 1e-5,  # finding one coset's leader, for an orbit of the cyclic shift
    # The MacWilliams transform
    "krawtchouk_step": 4e-7,  # one step of the recurrence
    "krawtchouk_bit": 5e-11,  # one bit of its integers
    "packed_weight": 3e-6,  # one weight of an enumerator that is packed into an integer
    "packed_bit": 3e-9,  # one bit of that integer, in one round of products
    # The trellis
    "trellis_coset": 1e-3,  # starting and finishing one coset
    "trellis_row": 3e-7,  # following one row of the generator matrix
    "trellis_section": 9e-6,  # passing one section
    "new_section": 6e-5,  # building a section that has not occurred before
    "new_branch": 7e-8,  # one of its branches
    "short_branch": 8e-9,  # one branch, where the states' rows are short and handled together
    "short_branch_limb": 1e-9,  # one limb that it adds
    "long_branch": 4e-7,  # one branch, where each state's row is handled alone
    "long_branch_limb": 7e-10,  # one limb that it adds
    "uncached_limb": 1.6e-9,  # what a short row's limb costs more, in a table past the cache
    "new_byte": 1e-9,  # one byte of a table or a result, whose memory is touched for the first time
    # Plotkin splits
    "plotkin_split": 2e-3,  # starting and finishing
    "plotkin_word": 3e-9,  # visiting one word of a quarter's length
    "plotkin_pair": 5e-9,  # one pair of cosets
    "plotkin_coset": 3e-7,  # looking up one coset's enumerator, or one sum of them
    # The successive-cancellation tree
    "polar_form_entry": 4e-9,  # one entry of the generator matrix, when the tree is built
    "sampled_bit": 1.2e-4,  # one bit of u, for the sample of paths that gives the estimate
    "tree_node": 5e-5,  # one node that some path reaches
    "tree_path": 2.2e-8,  # one path at one bit
    "tree_path_level": 2e-9,  # one level of the tree, for that path
    "tree_path_limb": 2e-9,  # one limb of what that path carries
    # Information sets
    "table_row": 1e-5,  # one row's part of a table of sums
    "screened_limb": 1.1e-9,  # one limb of a sum of rows, in the first test of its weight
    "passed_sum": 2e-8,  # one sum that passes that test
    "passed_limb": 1e-8,  # one of its limbs
    "found_word": 2e-8,  # one word of low enough weight
    "unpacked_bit": 5e-10,  # one of its positions, if its ones must be listed
    "turned_one": 1.6e-8,  # one of its ones or phases, under a rotation
    "turned_batch": 1e-4,  # weighing the messages of one turn of a batch of words
    "turned_message": 3e-8,  # the message of one of its turns
    "message_limb": 6e-9,  # one limb that one of its ones adds to that message
    # Ensembles
    "fraction": 2e-6,  # one small exact count
    "random_bit": 1.2e-10,  # random: one bit of a count, from the count before it
    "layer_term": 3e-7,  # ldpc: one term of the recurrence for a layer of checks
    "layer_bit": 4e-11,  # ldpc: one bit of that term
    "gallager_gcd": 4.8e-11,  # ldpc: reducing a count of b bits takes b^1.5 of these
    "accumulator_term": 7e-7,  # ra: one pair of an input weight and a weight
    "accumulator_bit": 6e-11,  # ra: one bit of its count
    "accumulator_fraction_bit": 2e-9,  # ra: the same, if each is reduced as a fraction
    "turbo_bit": 4e-9,  # turbo: one bit of a count, for the square and the fraction
    "symbol_bit": 2e-9,  # rs: one bit of a count, for each bit of a symbol
    "symbol_gcd": 8e-11,  # rs: reducing a count of b bits takes b^1.5 of these
    # Caps
    "simplex_entry": 6e-7,  # one entry of the simplex method's table in one step, at 400 bits
    # The compiled search
    "search_limb": 6e-10,  # one limb of one row, when an information position is exchanged
    "search_position": 1.5e-8,  # one position of a frame or of a round: its noise, rank and cost
    "search_pattern": 1.5e-8,  # listing one error pattern and looking it up
    "viterbi_branch": 4e-10,  # one generator's bit on one branch of the trellis
    "viterbi_step": 8e-9,  # one step back along a path
    "list_entry": 1.6e-9,  # one belief of one path, in successive-cancellation list decoding
    "min_sum_edge": 5e-9,  # one round of belief propagation, for each 1 of the matrix
    "sum_product_edge": 2.2e-8,
    "search_match": 1.5e-8,  # one limb of a pair of patterns that agree on the window
    # Bounds
    "weight_step": 1e-5,  # one weight of a sum like the union bound's, in a short code
    "q_value": 7e-5,  # one value of Q, at few digits
    "radius_step": 1.1e-5,  # one weight at one of the list radii that are tried
    "region_term": 4e-5,  # one term of the series of a sphere or a cone, at few digits
    "lattice_slot": 2e-6,  # one slot of a packed distribution, through all the products of a power
    "walk_slot": 4.5e-7,  # one slot of soft-list's table of costs and levels, for one weight
    "normal_cell": 2e-4,  # the probability of one cell of a normal variable, at few digits
    "bivariate_tail": 4e-4,  # one probability that two words both win, at few digits
    "min_sum_mass": 4e-7,  # one mass in one step of the min-sum decoder's distributions
}

MOST_OPERATIONS = 2**200  # more are just as hopeless, and might not fit in a float


def seconds(**operations: float) -> float:
    """The estimated time on one core of so many operations of each kind in `SECONDS`.

    >>> seconds(python_step=1000) == 1000 * SECONDS["python_step"]
    True
    """
    return sum(SECONDS[name] * min(many, MOST_OPERATIONS) for name, many in operations.items())


def duration(time: float) -> str:
    """A rough time in words, from a number of seconds.

    >>> duration(200), duration(0.8)
    ('about 3 minutes of one core', 'about 1 second of one core')
    """
    units = (("year", YEAR), ("day", DAY), ("hour", HOUR), ("minute", MINUTE))
    name, unit = next((unit for unit in units if time >= 2 * unit[1]), ("second", 1.0))
    number = f"{max(time / unit, 1):,.0f}"
    return f"about {number} {name if number == '1' else name + 's'} of one core"


def elimination_seconds(n: int, k: int) -> float:
    """The time to put an [n, k] code in systematic form on other positions."""
    return seconds(search_limb=k * (n - k) / n * k * ((n - k) / 64 + 3), search_position=4 * n)
