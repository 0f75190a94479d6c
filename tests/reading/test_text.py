import pytest

from precise_bounds.errors import InputError, LimitError
from precise_bounds.limits import MAX_FILE_BYTES
from precise_bounds.reading.text import read_bytes, read_text

TEXT = "Größe\n0 1\n3 7\n"


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding",
    [
        "utf-8",
        "utf-8-sig",
        "utf-16",
        "utf-16-le",
        "utf-16-be",
        "utf-32",
        "utf-32-le",
        "utf-32-be",
        "cp1252",
    ],
)
def test_encodings_and_newlines_make_no_difference(tmp_path, encoding, newline):
    (path := tmp_path / "file").write_bytes(TEXT.replace("\n", newline).encode(encoding))
    assert read_text(path) == TEXT


def test_what_cannot_be_read_is_explained(tmp_path):
    (tmp_path / "binary").write_bytes(bytes(8) + bytes(range(256)))
    (tmp_path / "damaged").write_bytes(b"0 1 1 0\n" * 9 + b"\0\n")
    for name, message in (
        ("damaged", "not a text"),
        ("missing", "No such file"),
        ("", "folder"),
        ("binary", "not a text"),
    ):
        with pytest.raises(InputError, match=message):
            read_text(tmp_path / name)


def test_a_file_past_the_limit_is_refused(tmp_path):
    with (path := tmp_path / "large").open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(LimitError, match="256 MB"):
        read_bytes(path)
