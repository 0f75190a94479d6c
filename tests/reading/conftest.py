import pytest

import precise_bounds as pb


@pytest.fixture
def load(tmp_path):
    """Reads the code in a file with this content."""

    def load(content, name="input", **options):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return pb.code(path, **options)

    return load
