"""The long checks are run seldom, so make sure that they still fit the project."""

from tests import lowest_versions, mutations


def test_every_mutation_finds_its_line_and_has_tests():
    rooms = {name.partition("/")[0] for name, _, _ in mutations.mutations()}
    files = [file for room in rooms for file in mutations.TESTS[room]]
    assert [file for file in files if not (mutations.ROOT / "tests" / file).exists()] == []


def test_every_library_that_users_get_has_a_lowest_version():
    unpinned = {name for name in lowest_versions.lowest_requirements() if "==" not in name}
    assert unpinned <= {"galois", "hypothesis", "pytest-xdist"}
