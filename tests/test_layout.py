"""The direction of the imports and the version, as ``pyproject.toml`` has them."""

from importlib.metadata import version
from pathlib import Path

from importlinter.cli import lint_imports

import qrisp_nrsqrt


def test_imports_point_only_down(monkeypatch):
    monkeypatch.chdir(Path(__file__).parents[1])
    assert lint_imports(no_cache=True) == 0


def test_the_package_knows_its_version():
    assert qrisp_nrsqrt.__version__ == version("qrisp-nrsqrt")
