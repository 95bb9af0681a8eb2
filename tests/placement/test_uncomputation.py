"""Uncomputation where Qrisp would see a root's scratch allocated twice, or a cycle."""

import math
from contextlib import contextmanager

import pytest
from qrisp import QuantumFloat, auto_uncompute, conjugate, control, cx, invert, x, z

from qrisp_nrsqrt import isqrt_scope, q_isqrt, q_sqrt
from tests.harness.amplitudes import assert_amplitudes, superpose
from tests.harness.bits import assert_map, every_input
from tests.harness.calls import copy_of, each_method
from tests.harness.exact import root_and_remainder

both_modes = pytest.mark.parametrize("compile_mcm", [False, True])


@contextmanager
def conjugated(function, radicand):
    root = QuantumFloat(2)
    with conjugate(function)(radicand, out=root):
        yield root
    root.delete()


@contextmanager
def inverted(radicand):
    root = q_isqrt(radicand)
    yield root
    with invert():
        q_isqrt(radicand, out=root)
    root.delete()


@contextmanager
def scoped(radicand, method="compact"):
    with isqrt_scope(radicand, method=method) as (root, _):
        yield root


BLOCKS = {
    "conjugate q_isqrt": lambda radicand: conjugated(q_isqrt, radicand),
    "conjugate q_sqrt": lambda radicand: conjugated(q_sqrt, radicand),
    "invert": inverted,
    "scope": scoped,
    "low_t scope": lambda radicand: scoped(radicand, "low_t"),
}


def assert_odd_roots_are_marked(a, compile_mcm):
    assert len(a.qs.qv_list) == 1
    assert_amplitudes([a], [a], lambda v: [v], compile_mcm, sign=lambda v: (-1) ** math.isqrt(v))


@both_modes
@pytest.mark.parametrize("automatic", [False, True])
@pytest.mark.parametrize("name", BLOCKS)
def test_a_temporary_radicand_after_its_root_is_undone(name, automatic, compile_mcm):
    def oracle(a):
        temporary = QuantumFloat(4)
        cx(a, temporary)
        with BLOCKS[name](temporary) as root:
            z(root[0])
        if not automatic:
            temporary.uncompute()

    a = QuantumFloat(4)
    superpose(a)
    (auto_uncompute(oracle) if automatic else oracle)(a)
    assert_odd_roots_are_marked(a, compile_mcm)


@both_modes
@each_method
def test_a_result_that_is_computed_again(method, compile_mcm):
    a, made_from_it = QuantumFloat(4), QuantumFloat(2)
    superpose(a)
    result = q_sqrt(a, method=method)
    cx(result, made_from_it)
    result.uncompute(recompute=True)
    z(made_from_it[0])
    made_from_it.uncompute()
    assert_odd_roots_are_marked(a, compile_mcm)


@pytest.mark.parametrize("name", ["scope", "unread"])
def test_a_root_next_to_its_inverse_in_a_controlled_conjugation(name):
    a, c, copy = QuantumFloat(4), QuantumFloat(2), QuantumFloat(2)
    with control(c[0]), conjugate(x)(c[1]):
        temporary = QuantumFloat(4)
        cx(a, temporary)
        if name == "scope":
            with scoped(temporary) as root:
                cx(root, copy)
        else:
            q_sqrt(temporary).uncompute()
        temporary.uncompute()
    # Qrisp runs out of qubits here if it has lost count of the scratch before.
    q_sqrt(a, prec=4).uncompute()
    is_read = name == "scope"
    assert_map(every_input(a, c), [copy, a], lambda v, on: (math.isqrt(v) * (on & is_read), v))


@pytest.mark.parametrize("name", ["conjugate q_isqrt", "invert", "scope", "low_t scope"])
@pytest.mark.parametrize("bit", [1, 3])
def test_a_temporary_whose_remainder_was_read(bit, name):
    """Without our fences, Qrisp finds a cycle here."""
    a, copy = QuantumFloat(4), QuantumFloat(3)
    temporary = copy_of(a)
    with BLOCKS[name](temporary) as root:
        cx(root, copy[:2])
        cx(temporary[bit], copy[2])
    temporary.uncompute()

    def expected(code):
        root, remainder = root_and_remainder(code, 4)
        return root | (remainder >> bit & 1) << 2, code

    assert_map(every_input(a), [copy, a], expected)


def test_a_controlled_conjugator_next_to_its_inverse():
    a, c, copy = QuantumFloat(4), QuantumFloat(1), QuantumFloat(3)
    with control(c[0]):
        temporary = copy_of(a)
        with conjugated(q_isqrt, temporary) as root:
            cx(root, copy[:2])
            cx(temporary[0], copy[2])
        temporary.uncompute()
    # Qrisp runs out of qubits here if it has lost count of the scratch before.
    q_sqrt(copy, prec=4).uncompute()

    def expected(code, on):
        root, remainder = root_and_remainder(code, 4)
        return on * (root | (remainder & 1) << 2), code

    assert_map(every_input(a, c), [copy, a], expected)
