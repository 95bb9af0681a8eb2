"""Each contract test explains itself, cites only what exists, and runs without the package."""

import ast
import re
from pathlib import Path

TOP = Path(__file__).parents[2]
FOLDER = TOP / "tests/contract"
THREE_PARTS = re.compile(r".+\n\nWe use it: .*``[\w/]+\.py``.*\n\nIf it changes: .+", re.DOTALL)
REFERENCE = re.compile(r".+\n\nFor the use and the risk, see\s``(test_\w+)``\.", re.DOTALL)


def nodes_of(path):
    return ast.walk(ast.parse(path.read_text(encoding="utf-8")))


def docstrings_in(paths):
    """Return the name and the docstring of each test in the files."""
    return [
        (node.name, ast.get_docstring(node) or "")
        for path in paths
        for node in nodes_of(path)
        if isinstance(node, ast.FunctionDef) and node.name.startswith("test_")
    ]


def contract_docstrings():
    return docstrings_in(sorted(FOLDER.glob("test_contract_*.py")))


def test_each_contract_test_has_the_three_parts_or_refers_to_a_test_that_has_them():
    docstrings = contract_docstrings()
    complete = {name for name, text in docstrings if THREE_PARTS.fullmatch(text)}

    def is_explained(text):
        reference = REFERENCE.fullmatch(text)
        return reference[1] in complete if reference else THREE_PARTS.fullmatch(text)

    assert complete
    assert [name for name, text in docstrings if not is_explained(text)] == []


def test_the_files_and_tests_that_the_docstrings_cite_exist():
    # The ordinary tests that cover our reliances on other libraries use the same layout.
    marked = [path for path in TOP.glob("tests/**/test_*.py") if b"We use it:" in path.read_bytes()]
    text = "\n".join(text for _, text in docstrings_in(marked))
    files = set(re.findall(r"``([\w/]+\.py)``", text))
    paths = [(TOP if name.startswith("tests/") else TOP / "qrisp_nrsqrt") / name for name in files]
    assert paths
    assert [path for path in paths if not path.is_file()] == []
    assert set(re.findall(r"``(test_\w+)``", text)) <= {name for name, _ in contract_docstrings()}


def test_no_contract_test_imports_the_package():
    # The benchmark and the other test folders would import the package in their turn.
    forbidden = re.compile(r"qrisp_nrsqrt|benchmarks|tests(?!\.contract\b)")
    for path in FOLDER.glob("*.py"):
        nodes = [*nodes_of(path)]
        modules = [node.module or "" for node in nodes if isinstance(node, ast.ImportFrom)]
        modules += [
            each.name for node in nodes if isinstance(node, ast.Import) for each in node.names
        ]
        assert [name for name in modules if forbidden.match(name)] == [], path
