"""The direction of the imports, as ``pyproject.toml`` lists it."""

from pathlib import Path

from importlinter.cli import lint_imports


def test_imports_point_only_down(monkeypatch):
    monkeypatch.chdir(Path(__file__).parents[1])
    assert lint_imports(no_cache=True) == 0
