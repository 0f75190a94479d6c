"""Tables from standards, as files of whole numbers.

| file | source |
|---|---|
| `nr_polar_reliability.txt` | 3GPP TS 38.212, table 5.3.1.2-1, least reliable first |
| `nr_polar_dci_interleaver.txt` | the same, table 5.3.1.1-1 |
| `nr_polar_subblock_interleaver.txt` | the same, table 5.4.1.1-1 |
| `lte_qpp.csv` | 3GPP TS 36.212, table 5.1.3-3 |
| `ldpc_ccsds_N_K.csv` | the telecommand codes of CCSDS 231.1-O-1, as circulants |
| `ldpc/ieee80211n_*.csv` | the base matrices of IEEE 802.11n, with −1 for a zero block |
| `ldpc/ieee80216e_*.csv` | those of IEEE 802.16e, for Z = 96 |
| `ldpc/nr_bg*.csv` | the base graphs of TS 38.212: a row, a column, and the shifts of sets 0 to 7 |
"""

from importlib.resources import files


def sequence(name: str) -> list[int]:
    """The numbers of a `.txt` table."""
    return [int(line) for line in _lines(f"{name}.txt")]


def records(name: str) -> list[list[int]]:
    """The rows of a `.csv` table, without its titles."""
    lines = (line for line in _lines(f"{name}.csv") if not line[0].isalpha())
    return [[int(cell) for cell in line.split(",")] for line in lines]


def _lines(file: str) -> list[str]:
    return (files(__name__) / file).read_text("ascii").split()
