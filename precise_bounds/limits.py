"""The sizes past which a request is refused before any work starts."""

MAX_LENGTH = 65_536
MAX_DIGITS = 10_000
MIN_EBN0_DB = -50
MAX_EBN0_DB = 200
MAX_POINTS = 100_000
MAX_FILE_BYTES = 256 * 2**20
