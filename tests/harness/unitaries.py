"""Stopping Qrisp where it would build a large gate's unitary to learn how to uncompute it."""

from contextlib import contextmanager
from unittest import mock

import qrisp.simulator
from qrisp import Operation


class LargeUnitary(BaseException):
    """Not an ``Exception``, which some of Qrisp's except clauses would swallow."""


@contextmanager
def no_large_unitary():
    def guarded(owner, name):
        original = getattr(owner, name)

        def build(gate, *args, **kwargs):
            if gate.num_qubits > 6:
                raise LargeUnitary(gate.name)
            return original(gate, *args, **kwargs)

        return mock.patch.object(owner, name, build)

    with guarded(Operation, "get_unitary"), guarded(qrisp.simulator, "calc_embedded_unitary"):
        yield
