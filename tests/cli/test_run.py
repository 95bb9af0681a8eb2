"""The ``run`` command."""

import gc
import math
from fractions import Fraction

import pytest
from qrisp import QuantumBool, QuantumFloat, x

from qrisp_nrsqrt import q_isqrt
from qrisp_nrsqrt.cli.selection import FUNCTIONS
from tests.harness.calls import function_of

LONG_NUMBER = 1234567890 * (10**30 + 1)
LONG_ROOT = math.isqrt(LONG_NUMBER)


@pytest.mark.parametrize(
    ("typed", "printed"),
    [
        (LONG_NUMBER, f"root {LONG_ROOT}, remainder {LONG_NUMBER - LONG_ROOT**2}"),
        ("6.25", "root 2, remainder 2.25"),
        ("0.25", "root 0, remainder 0.25"),
        ("1234 --method reference", "root 35, remainder 9"),
        ("1234 --prec -2 --rounding NEAREST", "root 36"),
        ("0 --function RSQRT --prec 0b10", "reciprocal root 1.75 (saturated)"),
        ("3 -4e0 --function hypot --method low-t", "distance 5"),
        ("-1/4,0x1 --function rhypot --prec +8 --rounding ceil", "reciprocal distance 0.97265625"),
        ("1 2 --function sumsq --origin -2 1.5 --softening 1/2", "sum of squares 9.5"),
        ("1,1 --function hypot --origin 4,-3", "distance 5"),
        ("3 --function rhypot --origin 3 --prec 1", "reciprocal distance 1.5 (saturated)"),
        ("0 --function rhypot --origin 2 --prec 1", "reciprocal distance 0.5"),
        ("0 --function rhypot --softening 0.5 --prec 1", "reciprocal distance 2"),
    ],
)
def test_run_prints_the_result(typed, printed, stdout_of):
    assert stdout_of(f"run {typed}") == printed + "\n"


@pytest.mark.slow
def test_run_prints_every_digit(stdout_of):
    value = stdout_of("run 2 --prec 200").removeprefix("root ")
    assert Fraction(value) == Fraction(math.isqrt(2 << 400), 2**200)


def test_63_bits_run_even_if_too_large_to_compile(stdout_of):
    value = stdout_of(f"run {2**62} --function rsqrt --prec 40 --method low_t").split()[-1]
    assert Fraction(value) == Fraction(1, 2**31)
    with pytest.raises(ValueError, match="ancillas"):
        function_of("rsqrt")(QuantumFloat(63), 40, method="low_t")


def test_run_simulates_the_real_gates_with_garbage_collection_paused(monkeypatch, stdout_of):
    def sabotaged(leaves_garbage):
        def call(a):
            assert not gc.isenabled()
            root = q_isqrt(a)
            x(QuantumBool(qs=a.qs) if leaves_garbage else root[0])
            return root

        monkeypatch.setitem(FUNCTIONS, "isqrt", FUNCTIONS["isqrt"]._replace(call=call))
        return stdout_of("run 17")

    assert sabotaged(leaves_garbage=False) == "root 5, remainder 1\n"
    with pytest.raises(RuntimeError, match="left behind"):
        sabotaged(leaves_garbage=True)
    assert gc.isenabled()
