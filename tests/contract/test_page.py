"""The page that lists the contract agrees with the tests and with the source tree."""

import re
from pathlib import Path

TOP = Path(__file__).parents[2]
PAGE = (TOP / "docs/qrisp_contract.rst").read_text(encoding="utf-8")
CONTRACT, OTHER_LIBRARIES = PAGE.split("\nOther libraries\n")
CONTRACT_FILES = sorted(TOP.glob("tests/contract/test_contract_*.py"))


def defined_in(path):
    return set(re.findall(r"^def (test_\w+)", path.read_text(encoding="utf-8"), re.MULTILINE))


def named_by_file(text):
    """Return the tests that the text names, each under the last test file that it has cited."""
    named, current = {}, set()
    for file, test in re.findall(r"``(tests/\S+\.py)``|``(test_\w+)``", text):
        if file:
            current = named.setdefault(TOP / file, set())
        else:
            current.add(test)
    return {path: tests for path, tests in named.items() if tests}


def test_the_page_names_each_contract_test_under_its_file():
    assert named_by_file(CONTRACT) == {path: defined_in(path) for path in CONTRACT_FILES}


def test_the_other_tests_that_the_page_names_exist():
    named = named_by_file(OTHER_LIBRARIES)
    assert named
    for path, tests in named.items():
        assert tests <= defined_in(path), path


def test_the_files_that_the_page_cites_exist():
    cited = re.findall(r"``([\w/]+\.py)``", PAGE)
    paths = [(TOP if name.startswith("tests/") else TOP / "qrisp_nrsqrt") / name for name in cited]
    assert paths
    assert [path for path in paths if not path.is_file()] == []


def test_no_contract_test_imports_the_package():
    for path in [*CONTRACT_FILES, TOP / "tests/contract/probes.py"]:
        assert "qrisp_nrsqrt" not in path.read_text(encoding="utf-8"), path
