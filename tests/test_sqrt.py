"""``q_sqrt`` outside any environment."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from qrisp import QuantumFloat, multi_measurement

from qrisp_nrsqrt import count_resources, q_sqrt
from tests.harness.amplitudes import assert_amplitudes, superpose
from tests.harness.bits import assert_map, every_input
from tests.harness.calls import ROUNDINGS, each_rounding
from tests.harness.exact import rounded_root, value_of


def exact_map(a, prec, rounding):
    def expected(code):
        value = value_of(code, a.msize, a.exponent, a.signed)
        return rounded_root(value, prec, rounding), code

    return expected


def assert_exact_root(bits, exponent, signed, prec, rounding, codes=None):
    a = QuantumFloat(bits, exponent, signed=signed)
    result = q_sqrt(a, prec, rounding=rounding)
    expected = exact_map(a, prec, rounding)
    least_width = max(expected(2**bits - 1)[0].bit_length(), 1)
    assert (result.size, result.exponent, result.signed) == (least_width, -prec, False)
    assert [variable.name for variable in a.qs.qv_list] == [a.name, result.name]
    assert_map(every_input(a) if codes is None else [(a, codes)], [result, a], expected)


@pytest.mark.sampled(11)
@each_rounding
@pytest.mark.parametrize("signed", [False, True])
@pytest.mark.parametrize("bits", range(1, 8))
def test_every_input_of_small_formats(bits, signed, rounding):
    # The circuit depends only on shift = exponent + 2 * prec. At the lowest shift it reads no bit
    # of the radicand, and at the highest it appends more zeros than the radicand has bits.
    # Exponents and precisions of both signs occur.
    for shift in range(-bits - 4, bits + 4):
        prec = shift % 5 - 2
        assert_exact_root(bits, shift - 2 * prec, signed, prec, rounding)


@each_rounding
def test_a_sign_with_no_magnitude(rounding):
    assert_exact_root(0, 0, True, 2, rounding)


@pytest.mark.sampled(3)
@each_rounding
def test_every_16_bit_input(rounding):
    assert_exact_root(16, 0, False, 0, rounding)


@pytest.mark.slow
@each_rounding
def test_past_64_bits(rounding):
    k = 2**32 + 12345
    codes = [0, 1, k * k - 1, k * k, k * k + 1, k * k + k, k * k + k + 1, 2**66 - 1]
    assert_exact_root(66, 0, False, 0, rounding, codes)
    assert_exact_root(3, 0, False, 40, rounding)


@pytest.mark.slow
@given(
    st.integers(1, 24),
    st.integers(-10, 10),
    st.booleans(),
    st.integers(-6, 8),
    st.sampled_from(ROUNDINGS),
    st.data(),
)
def test_any_format(bits, exponent, signed, prec, rounding, data):
    codes = data.draw(st.lists(st.integers(0, 2 ** (bits + signed) - 1), min_size=20, max_size=20))
    assert_exact_root(bits, exponent, signed, prec, rounding, codes)


@each_rounding
@pytest.mark.parametrize("compile_mcm", [False, True])
@pytest.mark.parametrize(
    ("bits", "exponent", "signed", "prec"), [(5, -1, False, 0), (1, 1, False, 1), (2, 0, True, 0)]
)
def test_amplitudes(bits, exponent, signed, prec, compile_mcm, rounding):
    a = QuantumFloat(bits, exponent, signed=signed)
    superpose(a)
    result = q_sqrt(a, prec, rounding=rounding)
    assert_amplitudes([a], [result, a], exact_map(a, prec, rounding), compile_mcm)


@pytest.mark.sampled(3)
@pytest.mark.parametrize(
    ("bits", "exponent", "value", "prec", "roots"),
    [
        (2, 0, 2, 4, (1.375, 1.4375, 1.4375)),
        (4, -2, 2.25, 0, (1, 2, 2)),
        (3, -1, 1.5, 3, (1.125, 1.25, 1.25)),
        (3, 3, 40, -1, (6, 8, 6)),
        (4, -2, 2.25, None, (1.5, 1.5, 1.5)),
        (3, 1, 10, None, (3, 4, 3)),
    ],
)
def test_on_qrisps_simulator(bits, exponent, value, prec, roots):
    for rounding, root in zip(ROUNDINGS, roots, strict=True):
        a = QuantumFloat(bits, exponent)
        a[:] = value
        assert multi_measurement([a.sqrt(prec, rounding=rounding), a]) == {(root, value): 1}


@pytest.mark.parametrize(("exponent", "result_exponent"), [(-3, -3), (0, 0), (2, 0)])
def test_prec_defaults_to_the_inputs_fraction_bits(exponent, result_exponent):
    assert q_sqrt(QuantumFloat(4, exponent)).exponent == result_exponent


def test_a_huge_negative_prec_is_a_small_circuit():
    a = QuantumFloat(4)
    result = q_sqrt(a, -(10**30), rounding="ceil")
    assert_map(every_input(a), [result, a], lambda code: (int(code > 0), code))


@each_rounding
def test_the_root_is_written_to_out(rounding):
    a, out = QuantumFloat(4), QuantumFloat(6, -1)
    assert q_sqrt(a, 1, rounding=rounding, out=out) is out
    assert_map(every_input(a), [out, a], exact_map(a, 1, rounding))


@each_rounding
def test_the_injection_operator(rounding):
    a = QuantumFloat(4)
    target = QuantumFloat(3 if rounding == "floor" else 4, -1)
    (target << q_sqrt)(a, 1, rounding=rounding)
    assert len(a.qs.qv_list) == 2
    assert_map(every_input(a), [target, a], exact_map(a, 1, rounding))


@pytest.mark.parametrize("m", [2, 3, 8, 13])
def test_rounding_down_takes_m_squared_minus_one_ands(m):
    a = QuantumFloat(2 * m)
    q_sqrt(a)
    counted = count_resources(a, compile_mcm=True)
    assert (counted.t_count, counted.rotations) == (4 * (m * m - 1), 0)
    assert counted.qubits == 3 * m + 2


@pytest.mark.parametrize(
    ("bits", "prec", "rounding", "ands", "qubits"),
    [
        (16, 0, "nearest", 86, 35),
        (16, 0, "ceil", 101, 37),
        # A radicand of 16 unknown bits takes 63 ANDs, and known zeros save some. The padding bit
        # saves 1 AND, a pair of zeros saves 2, and a pair that follows another pair saves 3. Each
        # saving counts twice, because of the uncomputation, except in the first and the last step.
        (15, 0, "floor", 62, 26),
        (14, 1, "floor", 61, 24),
        (8, 4, "floor", 44, 24),
    ],
)
def test_counted_costs(bits, prec, rounding, ands, qubits):
    a = QuantumFloat(bits)
    q_sqrt(a, prec, rounding=rounding)
    counted = count_resources(a, compile_mcm=True)
    assert (counted.t_count, counted.qubits, counted.rotations) == (4 * ands, qubits, 0)


def test_qrisp_cancels_one_and_of_a_signed_nearest_root():
    counted = count_resources(q_sqrt(QuantumFloat(2, signed=True), -1, rounding="nearest"))
    assert (counted.t_count, counted.qubits) == (32, 10)
