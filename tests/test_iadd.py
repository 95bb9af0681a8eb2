"""``q_iadd`` compared with exact fractions, its costs, and the arguments that it refuses."""

import itertools
import math
from contextlib import nullcontext
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qrisp import (
    IterationEnvironment,
    QuantumBool,
    QuantumFloat,
    QuantumModulus,
    QuantumVariable,
    auto_uncompute,
    conjugate,
    control,
    h,
    invert,
    multi_measurement,
    z,
)

from qrisp_nrsqrt import count_resources, less_scope, q_iadd, simulate, sqrt_scope
from tests.frontend.marks import BAD_VARIABLES, deleted_variable
from tests.harness.amplitudes import assert_amplitudes, assert_sparse_amplitudes, superpose
from tests.harness.bits import assert_map, every_input
from tests.harness.calls import ROUNDINGS, assert_refused, each_rounding, variables
from tests.harness.exact import exact, summed, value_of
from tests.harness.mixed import edge_rows, formats
from tests.harness.unitaries import no_large_unitary

CONTROL_FORMAT = (1, 0, False)
each_uncomputation = pytest.mark.parametrize("compile_mcm", [False, True])


class Addition:
    """One call of ``q_iadd``. A term that is a tuple stands for a variable of that format."""

    def __init__(self, total, term, rounding=None, controlled=False, inverse=False, before=None):
        is_variable = isinstance(term, tuple)
        self.formats = [total, *[term] * is_variable, *[CONTROL_FORMAT] * controlled]
        self.inputs = variables(self.formats)
        self.term, self.rounding = term, rounding
        self.controlled, self.sign = controlled, -1 if inverse else 1
        if before:
            before(*self.inputs)
        controlling = control(self.inputs[-1][0]) if controlled else nullcontext()
        with controlling, invert() if inverse else nullcontext():
            given = self.inputs[1] if is_variable else term
            assert q_iadd(self.inputs[0], given, rounding=rounding) is None

    def expected(self, code, *others):
        term = self.term
        value = value_of(others[0], *term) if isinstance(term, tuple) else exact(term)
        times = self.sign * (others[-1] if self.controlled else 1)
        return summed(code, self.formats[0], value, self.rounding, times), *others

    def ands(self):
        counted = count_resources(self.inputs[0], compile_mcm=True)
        assert counted.rotations == 0
        return counted.t_count / 4


@pytest.mark.sampled(3)
@each_rounding
@pytest.mark.parametrize("controlled", [False, True])
@pytest.mark.parametrize("exponent", range(-5, 6))
def test_every_input_at_each_alignment(exponent, controlled, rounding):
    for signs, bits in itertools.product(itertools.product([False, True], repeat=2), [1, 3]):
        call = Addition((3, 0, signs[0]), (bits, exponent, signs[1]), rounding, controlled)
        assert_map(every_input(*call.inputs), call.inputs, call.expected)
        columns = max(3 + signs[0] - max(exponent, 0), 1)
        ands_for_ceil = max(min(-exponent, bits + signs[1]) - 1, 0) * (rounding == "ceil")
        assert call.ands() <= columns - 1 + controlled * (bits + signs[1]) + ands_for_ceil


@settings(max_examples=40)
@given(
    formats(70),
    st.tuples(st.integers(1, 70), st.integers(-40, 40), st.booleans())
    | st.fractions(max_denominator=99)
    | st.floats(allow_nan=False, allow_infinity=False),
    st.sampled_from(ROUNDINGS),
    st.booleans(),
    st.booleans(),
    st.booleans(),
)
def test_wide_formats_and_any_number(total, term, rounding, controlled, inverse, compile_mcm):
    call = Addition(total, term, rounding, controlled, inverse)
    assert_map(edge_rows(call), call.inputs, call.expected, compile_mcm)


@each_uncomputation
@pytest.mark.parametrize("controlled", [False, True])
@pytest.mark.parametrize(
    ("term", "rounding"),
    [((2, 0, True), None), ((2, -3, True), "ceil"), ((3, -2, False), "nearest"), (-1.5, None)],
)
def test_a_sum_leaves_no_phase(term, rounding, controlled, compile_mcm):
    call = Addition((2, -1, True), term, rounding, controlled, before=superpose)
    assert_sparse_amplitudes(call.inputs, call.inputs, call.expected, compile_mcm)


@pytest.mark.parametrize(
    ("term", "rounding", "ands", "controlled_ands"),
    [
        ((8, 0, False), None, 11, 19),
        ((7, 0, True), None, 11, 19),
        ((8, 3, False), None, 8, 16),
        ((8, -3, False), "floor", 11, 16),
        ((8, -3, False), "nearest", 11, 17),
        ((8, -3, False), "ceil", 13, 21),
        ((8, 0, False), "ceil", 11, 19),
        ((2, -3, False), "nearest", 0, 0),
        (40, None, 7, 8),
        (39.6, "nearest", 7, 8),
        (4096, None, 0, 0),
        (0, None, 0, 0),
    ],
)
def test_the_ands_on_12_bits(term, rounding, ands, controlled_ands):
    found = [Addition((12, 0, False), term, rounding, on).ands() for on in (False, True)]
    assert found == [ands, controlled_ands]


@pytest.mark.parametrize("sign", [1, -1])
def test_a_tie_goes_up(sign):
    total = QuantumFloat(3, signed=True)
    q_iadd(total, sign * 2.5, rounding="nearest")
    assert total.get_measurement() == {sign * 2.5 + 0.5: 1}


@pytest.mark.parametrize(
    "term", [1.5, Fraction(3, 2), Decimal("1.5"), np.float32(1.5), np.array(1.5)], ids=repr
)
def test_every_spelling_of_a_number(term):
    total = QuantumFloat(3, -1)
    q_iadd(total, term)
    assert_map(every_input(total), [total], lambda code: [(code + 3) % 8])


def test_adding_flags_counts_them():
    a, hits = QuantumFloat(3), QuantumFloat(2)
    for bound in (2, 5, 7):
        with less_scope(a, bound) as is_below:
            q_iadd(hits, is_below)
    assert_map(every_input(a), [hits], lambda v: [(v < 2) + (v < 5) + (v < 7)])


def test_a_controlled_sum_leaves_a_total_in_uniform_superposition_unchanged():
    a, total = QuantumFloat(4), QuantumFloat(3)
    h(a), h(total)
    with sqrt_scope(a, prec=0) as root, less_scope(a, 10) as flag, flag:
        q_iadd(total, root)
    h(a), h(total)
    assert multi_measurement([a, total]) == simulate([a, total]) == {(0, 0): 1}


@each_uncomputation
@pytest.mark.parametrize("how", ["conjugate", "auto_uncompute"])
@no_large_unitary()
def test_a_sum_is_uncomputed(how, compile_mcm):
    def add_up(a, total):
        q_iadd(total, a, rounding="nearest")
        q_iadd(total, 1)

    def oracle(a):
        total = QuantumFloat(2)
        with conjugate(add_up)(a, total) if how == "conjugate" else nullcontext(add_up(a, total)):
            z(total[1])
        if how == "conjugate":
            total.delete()

    a = QuantumFloat(3, -1)
    superpose(a)
    (oracle if how == "conjugate" else auto_uncompute(oracle))(a)
    assert len(a.qs.qv_list) == 1
    assert_amplitudes([a], [a], lambda v: [v], compile_mcm, lambda v: (-1) ** ((v + 3) // 4))


@pytest.mark.parametrize("precompile", [False, True])
def test_under_a_condition_and_an_iteration(precompile):
    total, term, b = inputs = variables([(3, 0, False), (1, 0, True), (2, 0, False)])
    superpose(*inputs)
    with b == 2, IterationEnvironment(b.qs, 3, precompile):
        q_iadd(total, term)

    def expected(t, code, on):
        return summed(t, (3, 0, False), value_of(code, 1, 0, True), None, 3 * (on == 2)), code, on

    assert_sparse_amplitudes(inputs, inputs, expected, compile_mcm=False)
    assert count_resources(total).rotations == 7, (
        "the only rotations are those that superpose places"
    )


@pytest.mark.parametrize(("make", "error", "message"), BAD_VARIABLES)
def test_a_bad_total(make, error, message):
    assert_refused(error, f"total.*{message}", q_iadd, make(), QuantumFloat(2))


@pytest.mark.parametrize(
    ("make", "error", "message"),
    [
        (
            lambda: QuantumFloat(4, -1),
            ValueError,
            r"below the total's resolution of 2\*\*0.*rounding=",
        ),
        (lambda: 0.5, ValueError, "below the total's resolution.*rounding="),
        (lambda: Fraction(1, 3), ValueError, "below the total's resolution.*rounding="),
        (lambda: math.inf, ValueError, "inf.*finite"),
        (lambda: math.nan, ValueError, "nan.*finite"),
        (lambda: "1", TypeError, "str.*real number"),
        (lambda: 1j, TypeError, "complex.*real number"),
        (lambda: QuantumVariable(2), TypeError, "must be a QuantumFloat"),
        (lambda: QuantumModulus(13), TypeError, "QuantumModulus"),
        (deleted_variable, ValueError, "deleted"),
    ],
)
def test_a_bad_term(make, error, message):
    assert_refused(error, f"term.*{message}", q_iadd, QuantumFloat(4), make())


def test_an_unknown_rounding():
    assert_refused(ValueError, "'floor', 'ceil'", q_iadd, QuantumFloat(4), 1, rounding="up")


def test_a_total_past_the_static_limit():
    assert_refused(ValueError, "512.*narrower total.*Jasp", q_iadd, QuantumFloat(513), 1)


def test_a_total_that_shares_qubits_with_the_term_or_a_control():
    total, overlapping = QuantumFloat(3), QuantumBool()
    overlapping.reg[0] = total[2]
    for term in (total, overlapping):
        assert_refused(ValueError, "total shares qubits with the term", q_iadd, total, term)
    with control(total[0]):
        assert_refused(ValueError, "control qubit.*the total", q_iadd, total, 1)
    with control(total[:2]):
        assert_refused(ValueError, "changes the total", q_iadd, total, 1)
