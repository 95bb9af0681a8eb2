"""The ``run`` command."""

import gc
import math
from fractions import Fraction

import pytest
from qrisp import QuantumBool, QuantumFloat, x

from qrisp_nrsqrt import q_isqrt
from qrisp_nrsqrt.cli.selection import FUNCTIONS
from tests.harness.calls import function_of

LONG = 1234567890 * (10**30 + 1)


@pytest.mark.parametrize(
    ("typed", "printed"),
    [
        (LONG, f"root {math.isqrt(LONG)}, remainder {LONG - math.isqrt(LONG) ** 2}"),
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
def test_run(typed, printed, stdout_of):
    assert stdout_of(f"run {typed}") == printed + "\n"


@pytest.mark.slow
def test_run_prints_every_digit(stdout_of):
    value = stdout_of("run 2 --prec 200").removeprefix("root ")
    assert Fraction(value) == Fraction(math.isqrt(2 << 400), 2**200)


def test_63_bits_run_past_the_limits_of_compiling(stdout_of):
    value = stdout_of(f"run {2**62} --function rsqrt --prec 40 --method low_t").split()[-1]
    assert Fraction(value) == Fraction(1, 2**31)
    with pytest.raises(ValueError, match="scratch qubits"):
        function_of("rsqrt")(QuantumFloat(63), 40, method="low_t")


def test_it_is_the_gates_that_answer_with_the_collector_paused(monkeypatch, stdout_of):
    def sabotaged(dirties):
        def call(a):
            assert not gc.isenabled()
            root = q_isqrt(a)
            x(QuantumBool(qs=a.qs) if dirties else root[0])
            return root

        monkeypatch.setitem(FUNCTIONS, "isqrt", FUNCTIONS["isqrt"]._replace(call=call))
        return stdout_of("run 17")

    assert sabotaged(dirties=False) == "root 5, remainder 1\n"
    with pytest.raises(RuntimeError, match="left behind"):
        sabotaged(dirties=True)
    assert gc.isenabled()
