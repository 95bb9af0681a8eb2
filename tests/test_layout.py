"""The layers and the version, as ``pyproject.toml`` has them."""

import ast
from importlib.metadata import version
from pathlib import Path

from importlinter.cli import lint_imports

import qrisp_nrsqrt

TOP = Path(__file__).parents[1]
# The attributes that lead to the state of Qrisp's sessions, environments, variables and compiler.
INTERNALS = {
    *("qs_tracker", "qv_list", "deleted_qv_list", "live_qvs", "creation_counter", "allocated"),
    *("deepest_environment", "env_stack", "env_data", "env_qs", "original_data", "ctrl_qubits"),
    *("reg", "permeability", "is_qfree", "f_locals", "f_code"),
}


def test_imports_point_only_down(monkeypatch):
    monkeypatch.chdir(TOP)
    assert lint_imports(no_cache=True) == 0


def test_only_the_two_adapters_read_the_internals_of_qrisp():
    package = TOP / "qrisp_nrsqrt"
    readers = {
        path.parent.relative_to(package).as_posix()
        for path in package.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Attribute) and node.attr in INTERNALS
    }
    assert readers == {"adapter", "adapter/static", "adapter/traced", "tools/adapter"}


def test_the_package_knows_its_version():
    assert qrisp_nrsqrt.__version__ == version("qrisp-nrsqrt")
