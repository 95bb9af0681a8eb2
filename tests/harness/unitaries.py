"""Stopping Qrisp where it would build a large gate's unitary to learn how to uncompute it."""

from contextlib import contextmanager
from unittest import mock

from qrisp.simulator import unitary_management


class LargeUnitary(BaseException):
    """Not an ``Exception``, which some of Qrisp's except clauses would swallow."""

    def __init__(self, wires):
        super().__init__(f"{wires} wires")
        self.wires = wires


@contextmanager
def no_large_unitary(most_wires=6):
    def guarded(name):
        original = getattr(unitary_management, name)

        def widened(matrix, wires):
            if wires > most_wires:
                raise LargeUnitary(wires)
            return original(matrix, wires)

        return mock.patch.object(unitary_management, name, widened)

    with guarded("generate_id_kron"), guarded("generate_id_kron_jitted"):
        yield
