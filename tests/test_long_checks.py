"""The long checks are run seldom, so make sure that they still fit the project."""

from tests import lowest_versions


def test_every_library_that_users_get_has_a_lowest_version():
    unpinned = {name for name in lowest_versions.lowest_requirements() if "==" not in name}
    assert unpinned <= {"galois", "hypothesis", "pytest-xdist"}
