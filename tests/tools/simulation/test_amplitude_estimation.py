"""Qrisp's ``IQAE`` on ``SparseBackend``, without Qrisp's compiler, as the manual advises.

The tests with a recording backend run each row of the manual's table on skipping the compiler.
"""

import itertools
import math

import pytest
from qrisp import (
    IQAE,
    QuantumArray,
    QuantumBool,
    QuantumFloat,
    conjugate,
    cx,
    h,
    multi_measurement,
)
from qrisp.core import compilation
from qrisp.operators import Z

from qrisp_nrsqrt import SparseBackend, q_iadd, q_less, q_sqrt, simulate, sqrt_scope

EXACT = sum(math.sqrt(a) + 1 < math.sqrt(b) for a, b in itertools.product(range(8), repeat=2)) / 64


class RecordingBackend(SparseBackend):
    runs = 0

    def run_async(self, *args, **kwargs):
        self.runs += 1
        return super().run_async(*args, **kwargs)


@pytest.fixture
def backend():
    return RecordingBackend(seed=1)


@pytest.fixture
def compiled(monkeypatch):
    """An entry for each run of Qrisp's compiler, which measuring calls without ``qs.compile``."""
    circuits, original = [], compilation.optimize_allocations

    def record(circuit):
        circuits.append(circuit)
        return original(circuit)

    monkeypatch.setattr(compilation, "optimize_allocations", record)
    return circuits


def new_variables():
    return [QuantumFloat(3), QuantumFloat(3), QuantumBool()]


def estimate(state_function, backend):
    options = {"backend": backend, "compile": False}
    return IQAE(new_variables(), state_function, eps=0.02, alpha=0.05, mes_kwargs=options)


def flag_distant_roots(a, b, flag, mistake=None):
    h(a), h(b)
    with sqrt_scope(a, prec=6) as low, sqrt_scope(b, prec=6) as high, conjugate(q_iadd)(low, 1):
        q_less(low, high, out=flag)
        if mistake:
            mistake(high)
    return flag


def root_of_nine(out=None):
    a = QuantumFloat(4)
    a[:] = 9
    return q_sqrt(a, out=out)


def test_the_estimate_is_right_and_nothing_is_compiled(backend, compiled):
    assert estimate(flag_distant_roots, backend) == pytest.approx(EXACT, abs=0.02)
    assert backend.runs
    assert not compiled


def test_a_dirty_ancilla_is_still_found(backend):
    def spoils_a_root(a, b, flag):
        flag_distant_roots(a, b, flag, lambda root: cx(flag[0], root[0]))

    with pytest.raises(RuntimeError, match="sqrt_scope"):
        estimate(spoils_a_root, backend)


def test_a_dirty_variable_is_still_found(backend):
    def forgets_to_uncompute(a, b, flag):
        h(a)
        root = q_sqrt(a)
        q_less(b, root, out=flag)
        root.delete()

    with pytest.raises(RuntimeError, match="freed"):
        estimate(forgets_to_uncompute, backend)


def test_a_state_function_may_not_keep_a_new_variable(backend):
    def keeps_a_root(a, b, flag):
        h(a)
        q_less(b, q_sqrt(a), out=flag)

    with pytest.raises(Exception, match=r"Tried to create qubit .* within a conjugator"):
        estimate(keeps_a_root, backend)


def test_get_measurement_of_a_variable(backend, compiled):
    flag = flag_distant_roots(*new_variables())
    assert flag.get_measurement(backend=backend, compile=False)[True] == pytest.approx(EXACT, 1e-4)
    assert (backend.runs, len(compiled)) == (1, 0)


def test_most_likely_of_a_variable_ignores_its_arguments(backend, compiled):
    root = root_of_nine()
    assert next(iter(simulate(root))) == 3
    assert not compiled
    assert root.most_likely(backend=backend, compile=False) == 3
    assert (backend.runs, len(compiled)) == (0, 1)


def test_get_measurement_and_most_likely_of_an_array(backend, compiled):
    array = QuantumArray(QuantumFloat(2), shape=(2,))
    root_of_nine(out=array[1])
    (outcome,) = array.get_measurement(backend=backend, compile=False)
    assert list(outcome) == list(array.most_likely(backend=backend, compile=False)) == [0, 3]
    assert (backend.runs, len(compiled)) == (2, 0)


def test_expectation_value(backend, compiled):
    expectation = Z(0).expectation_value(root_of_nine, backend=backend, compile=False)
    assert expectation() == pytest.approx(-1)
    assert (backend.runs, len(compiled)) == (1, 0)


def test_multi_measurement_always_compiles(backend, compiled):
    root = root_of_nine()
    with pytest.raises(TypeError, match="compile"):
        multi_measurement([root], backend=backend, compile=False)
    assert simulate([root]) == {(3,): 1}
    assert not compiled
    assert dict(multi_measurement([root], backend=backend)) == {(3,): 1}
    assert (backend.runs, len(compiled)) == (1, 1)
