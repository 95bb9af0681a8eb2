"""``q_isqrt`` outside any environment."""

import random
import subprocess
import sys
from functools import partial

import jax.numpy as jnp
import numpy as np
import pytest
import qrisp
from hypothesis import given
from hypothesis import strategies as st
from qrisp import QuantumFloat, h, multi_measurement

from qrisp_nrsqrt import count_resources, q_isqrt, q_sqrt
from tests.harness.amplitudes import assert_amplitudes, superpose
from tests.harness.bits import assert_map, every_input
from tests.harness.exact import root_and_remainder

both_methods = pytest.mark.parametrize("method", ["compact", "reference"])


def assert_exact_root(bits, exponent=0, signed=False, method="compact", codes=None):
    a = QuantumFloat(bits, exponent, signed=signed)
    qubits = list(a)
    root = q_isqrt(a, method=method)
    assert (list(a), a.exponent, a.signed) == (qubits, exponent, signed)
    assert (root.size, root.exponent, root.signed) == (max(1, (bits + exponent + 1) // 2), 0, False)
    assert [variable.name for variable in a.qs.qv_list] == [a.name, root.name]
    expected = partial(root_and_remainder, bits=bits, exponent=exponent, signed=signed)
    assert_map(every_input(a) if codes is None else [(a, codes)], [root, a], expected)


def edge_cases(bits):
    generator = random.Random(bits)
    roots = [generator.getrandbits(generator.randint(1, (bits + 1) // 2)) for _ in range(40)]
    roots += [2**i - low for i in range(bits // 2 + 1) for low in (0, 1)]
    codes = [k * k + offset for k in roots for offset in (-1, 0, 2 * k)]
    codes += [2**bits - 1, *(generator.getrandbits(bits) for _ in range(60))]
    return [code for code in codes if 0 <= code < 2**bits]


@both_methods
@pytest.mark.parametrize("bits", range(1, 17))
def test_every_input(bits, method):
    assert_exact_root(bits, method=method)


@pytest.mark.sampled(9)
@pytest.mark.parametrize(
    ("method", "bits"),
    [("compact", bits) for bits in (31, 53, 64, 66, 127, 128)]
    + [
        ("reference", 33),
        ("reference", 66),
        ("reference", 128),
    ],
)
def test_wide_inputs(bits, method):
    assert_exact_root(bits, method=method, codes=edge_cases(bits))


@both_methods
@pytest.mark.parametrize("bits", range(7))
def test_every_signed_and_fractional_format(bits, method):
    for exponent in range(-bits - 1, 1):
        assert_exact_root(bits, exponent, True, method)
        if bits:
            assert_exact_root(bits, exponent, False, method)


@pytest.mark.slow
@given(st.integers(1, 40), st.integers(-12, 0), st.booleans(), st.data())
def test_any_format(bits, exponent, signed, data):
    codes = data.draw(st.lists(st.integers(0, 2 ** (bits + signed) - 1), min_size=20, max_size=20))
    assert_exact_root(bits, exponent, signed, codes=codes)


@both_methods
@pytest.mark.parametrize("compile_mcm", [False, True])
@pytest.mark.parametrize(
    ("bits", "exponent", "signed"),
    [(1, 0, False), (2, 0, False), (5, 0, False), (6, 0, False), (4, -1, True)],
)
def test_amplitudes(bits, exponent, signed, compile_mcm, method):
    if method == "reference":
        bits = min(bits, 5)
    a = QuantumFloat(bits, exponent, signed=signed)
    superpose(a)
    root = q_isqrt(a, method=method)
    expected = partial(root_and_remainder, bits=bits, exponent=exponent, signed=signed)
    assert_amplitudes([a], [root, a], expected, compile_mcm)


@pytest.mark.parametrize(
    ("bits", "exponent", "signed", "value", "result"),
    [
        (6, 0, False, 41, (6, 5)),
        (4, 0, True, -9, (0, -9)),
        (5, -2, False, 6.25, (2, 2.25)),
        (2, -2, False, 0.75, (0, 0.75)),
    ],
)
def test_on_qrisps_simulator(bits, exponent, signed, value, result):
    a = QuantumFloat(bits, exponent, signed=signed)
    a[:] = value
    assert multi_measurement([a.isqrt(), a]) == {result: 1}


@pytest.mark.parametrize("bits", [1, 2, 3, 4, 5])
def test_same_values_as_qrisps_own(bits):
    def outcomes(function):
        a = QuantumFloat(bits)
        h(a)
        return dict(multi_measurement([function(a), a]))

    assert outcomes(q_isqrt) == pytest.approx(outcomes(qrisp.q_isqrt), abs=1e-4)


@both_methods
@pytest.mark.parametrize(("size", "signed"), [(3, False), (5, False), (3, True)])
def test_the_root_is_written_to_out(size, signed, method):
    a, out = QuantumFloat(5), QuantumFloat(size, signed=signed)
    assert q_isqrt(a, out=out, method=method) is out
    assert len(a.qs.qv_list) == 2
    assert_map(every_input(a), [out, a], partial(root_and_remainder, bits=5))


@pytest.mark.parametrize("scalar", [np.int32, np.int64, np.float64, jnp.int64])
def test_a_format_in_numpy_or_jax_scalars(scalar):
    a = QuantumFloat(np.int64(5), scalar(-1), signed=np.True_)
    root, fixed_point = q_isqrt(a), q_sqrt(QuantumFloat(3, scalar(-1)), np.int8(2))
    assert (type(fixed_point.exponent), fixed_point.exponent) == (int, -2)
    expected = partial(root_and_remainder, bits=5, exponent=-1, signed=True)
    assert_map(every_input(a), [root, a], expected)


def test_an_input_from_earlier_arithmetic():
    a, b = QuantumFloat(2, -1), QuantumFloat(2)
    a[:], b[:] = 1.5, 3
    total = a * a + b * b
    fixed_point = q_sqrt(total)
    assert multi_measurement([fixed_point, q_isqrt(total), total]) == {(3.25, 3, 2.25): 1}


@both_methods
def test_the_session_shows_one_named_gate(method):
    a = QuantumFloat(8)
    q_isqrt(a, method=method)
    assert a.qs.count_ops() == {"isqrt": 1}
    assert "isqrt" in str(a.qs)


@both_methods
def test_ten_calls_share_their_ancillas(method):
    def ancillas_after(calls):
        inputs = [QuantumFloat(5) for _ in range(calls)]
        qrisp.merge(inputs)
        # Every root is allocated first, so that no call uses a later root's qubits as ancillas.
        roots = [QuantumFloat(3, qs=inputs[0].qs) for _ in inputs]
        for a, root in zip(inputs, roots, strict=True):
            q_isqrt(a, out=root, method=method)
        return count_resources(inputs[0]).qubits - 8 * calls

    assert ancillas_after(10) == ancillas_after(1)


def test_the_root_of_a_root():
    a = QuantumFloat(8)
    a[:] = 210
    root = q_isqrt(a)
    assert multi_measurement([q_isqrt(root), root, q_isqrt(a), a]) == {(3, 5, 3, 5): 1}


@pytest.mark.slow
def test_importing_replaces_nothing_of_qrisps():
    assert (QuantumFloat.isqrt, QuantumFloat.sqrt) == (q_isqrt, q_sqrt)
    program = (
        "import qrisp; theirs = qrisp.q_isqrt; qrisp.QuantumFloat.isqrt = 'theirs';"
        "import qrisp_nrsqrt;"
        "print(qrisp.q_isqrt is theirs, qrisp.QuantumFloat.isqrt, qrisp.QuantumFloat.sqrt.__name__)"
    )
    printed = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert printed.stdout == "True theirs q_sqrt\n"
