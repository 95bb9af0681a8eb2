"""Qrisp's ``IQAE`` on ``SparseBackend``, without Qrisp's compiler, as the manual advises."""

import math

import pytest
from qrisp import IQAE, QuantumBool, QuantumFloat, QuantumSession, cx, h, multi_measurement

from qrisp_nrsqrt import SparseBackend, q_less, q_sqrt, simulate, sqrt_scope


def estimate(state_function, **backend_options):
    options = {"backend": SparseBackend(seed=1, **backend_options), "compile": False}
    variables = [QuantumFloat(4), QuantumBool()]
    return IQAE(variables, state_function, eps=0.02, alpha=0.05, mes_kwargs=options)


def flag_small_roots(a, flag, mistake=None):
    h(a)
    with sqrt_scope(a, prec=6) as root:
        q_less(root, 2.5, out=flag)
        if mistake:
            mistake(root)


def test_the_estimate_is_right_and_nothing_is_compiled(monkeypatch):
    monkeypatch.delattr(QuantumSession, "compile")
    exact = sum(math.sqrt(n) < 2.5 for n in range(16)) / 16
    assert estimate(flag_small_roots) == pytest.approx(exact, abs=0.02)


def test_a_dirty_ancilla_is_still_found():
    with pytest.raises(RuntimeError, match="sqrt_scope"):
        estimate(lambda a, flag: flag_small_roots(a, flag, lambda root: cx(flag[0], root[0])))


def test_a_dirty_variable_is_still_found():
    def forgets_to_uncompute(a, flag):
        h(a)
        root = q_sqrt(a)
        q_less(root, 2, out=flag)
        root.delete()

    with pytest.raises(RuntimeError, match="freed"):
        estimate(forgets_to_uncompute)


def test_get_measurement_without_the_compiler():
    a, flag = QuantumFloat(4), QuantumBool()
    flag_small_roots(a, flag)
    assert flag.get_measurement(backend=SparseBackend(), compile=False) == simulate(flag)
    assert dict(multi_measurement([a, flag], backend=SparseBackend())) == simulate([a, flag])
