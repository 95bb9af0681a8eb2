"""Automatic uncomputation where Qrisp would see an ancilla allocated twice, or a false cycle."""

import math
from contextlib import contextmanager, nullcontext

import pytest
from qrisp import QuantumFloat, auto_uncompute, conjugate, control, cx, gate_wrap, invert, x, z

from qrisp_nrsqrt import isqrt_scope, q_isqrt, q_sqrt, sqrt_scope
from tests.harness.amplitudes import assert_amplitudes, assert_sparse_amplitudes, superpose
from tests.harness.bits import assert_map, every_input
from tests.harness.calls import copy_of, each_method
from tests.harness.exact import root_and_remainder
from tests.harness.unitaries import no_large_unitary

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


WAYS_TO_HOLD_A_ROOT = {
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
@pytest.mark.parametrize("name", WAYS_TO_HOLD_A_ROOT)
def test_a_temporary_radicand_after_its_root_is_uncomputed(name, automatic, compile_mcm):
    def oracle(a):
        temporary = QuantumFloat(4)
        cx(a, temporary)
        with WAYS_TO_HOLD_A_ROOT[name](temporary) as root:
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
    # Qrisp runs out of qubits here if it has lost count of the earlier ancillas.
    q_sqrt(a, prec=4).uncompute()
    is_read = name == "scope"
    assert_map(every_input(a, c), [copy, a], lambda v, on: (math.isqrt(v) * (on & is_read), v))


@pytest.mark.parametrize("name", ["conjugate q_isqrt", "invert", "scope", "low_t scope"])
@pytest.mark.parametrize("bit", [1, 3])
def test_a_temporary_whose_remainder_was_read(bit, name):
    """Without our fences, Qrisp finds a cycle here."""
    a, copy = QuantumFloat(4), QuantumFloat(3)
    temporary = copy_of(a)
    with WAYS_TO_HOLD_A_ROOT[name](temporary) as root:
        cx(root, copy[:2])
        cx(temporary[bit], copy[2])
    temporary.uncompute()

    def expected(code):
        root, remainder = root_and_remainder(code, 4)
        return root | (remainder >> bit & 1) << 2, code

    assert_map(every_input(a), [copy, a], expected)


def test_a_controlled_compute_function_next_to_its_inverse():
    a, c, copy = QuantumFloat(4), QuantumFloat(1), QuantumFloat(3)
    with control(c[0]):
        temporary = copy_of(a)
        with conjugated(q_isqrt, temporary) as root:
            cx(root, copy[:2])
            cx(temporary[0], copy[2])
        temporary.uncompute()
    # Qrisp runs out of qubits here if it has lost count of the earlier ancillas.
    q_sqrt(copy, prec=4).uncompute()

    def expected(code, on):
        root, remainder = root_and_remainder(code, 4)
        return on * (root | (remainder & 1) << 2), code

    assert_map(every_input(a, c), [copy, a], expected)


def oracle_under_a_control_on_0(holding, around=nullcontext):
    @auto_uncompute
    def oracle(a, d):
        temporary, root = copy_of(a), QuantumFloat((a.size + 1) // 2)
        with control(d[0], ctrl_state=0), around(), holding(temporary, root) as held:
            z(held[0])
        root.delete()

    return oracle


def in_compute_function(a, root):
    return conjugate(q_sqrt)(a, out=root)


@contextmanager
def in_conjugation(a, root):
    with conjugate(x)(root), sqrt_scope(a) as held:
        yield held


@pytest.mark.parametrize("around", [nullcontext, invert])
@pytest.mark.parametrize("holding", [in_compute_function, in_conjugation])
@no_large_unitary()
def test_a_conjugation_whose_unitary_would_not_fit(holding, around):
    with pytest.raises(ValueError, match=r"unitary.*ctrl_state=0.*sqrt_scope"):
        oracle_under_a_control_on_0(holding, around)(QuantumFloat(12), QuantumFloat(1))


@pytest.mark.parametrize("function", [q_sqrt, lambda a: q_sqrt(a, method="low_t")])
@no_large_unitary()
def test_a_plain_gate_wrap_whose_unitary_would_not_fit(function):
    root = gate_wrap(function)(QuantumFloat(12))
    with pytest.raises(ValueError, match=r"unitary.*gate_wrap.*is_qfree=True"):
        root.uncompute()


@no_large_unitary()
def test_a_plain_gate_wrap_that_narrow_calls_fill():
    def roots(a):
        return q_sqrt(q_sqrt(q_sqrt(a, prec=1), prec=1), prec=1)

    root = gate_wrap(roots)(QuantumFloat(3))
    with pytest.raises(ValueError, match=r"unitary.*gate_wrap.*is_qfree=True"):
        root.uncompute()


def test_a_wide_plain_gate_wrap_with_no_uncomputation():
    a = QuantumFloat(12)
    assert_map(every_input(a), [gate_wrap(q_sqrt)(a)], lambda v: (math.isqrt(v),))


@pytest.mark.sampled(2)
@pytest.mark.parametrize(
    ("holding", "size"), [(in_compute_function, 2), (lambda a, _: sqrt_scope(a), 12)]
)
def test_a_narrow_conjugation_and_a_wide_scope_under_a_control_on_0(holding, size):
    inputs = QuantumFloat(size), QuantumFloat(1)
    superpose(*inputs)
    oracle_under_a_control_on_0(holding)(*inputs)

    def sign(code, d):
        return (-1) ** (math.isqrt(code) * (1 - d))

    assert_sparse_amplitudes(inputs, inputs, lambda *codes: codes, False, sign)


def test_a_wide_conjugation_under_a_control_on_0_with_no_uncomputation():
    a, d, root, copy = (QuantumFloat(size) for size in (12, 1, 6, 6))
    with control(d[0], ctrl_state=0), conjugate(q_sqrt)(a, out=root):
        cx(root, copy)
    assert_map(every_input(a, d), [copy, root], lambda v, d: (math.isqrt(v) * (1 - d), 0))
