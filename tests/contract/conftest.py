import pytest


@pytest.fixture(autouse=True)
def no_open_environment(monkeypatch):
    """An exception inside Qrisp can leave an environment open, which the next test would find."""
    # Not at the top, where it would import JAX before its flags are set.
    from qrisp import QuantumEnvironment

    # If a new Qrisp has no such attribute, only the tests that read it should fail.
    if hasattr(QuantumEnvironment, "deepest_environment"):
        monkeypatch.setattr(QuantumEnvironment, "deepest_environment", [None])
