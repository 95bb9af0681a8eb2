"""What is refused while tracing, and what happens where a traced format hides the fault."""

import pytest
from qrisp import QuantumFloat, QuantumVariable, jaspify, make_jaspr, measure

from qrisp_nrsqrt import estimate_cost, isqrt_scope, q_isqrt, q_sqrt


def on_deleted(n):
    a = QuantumFloat(n)
    a.delete()
    q_isqrt(a)


def onto_itself(n):
    a = QuantumFloat(n)
    q_sqrt(a, out=a)


@pytest.mark.parametrize(
    ("program", "error", "message"),
    [
        (lambda n: q_isqrt(QuantumFloat(n), method="reference"), ValueError, 'use method="compact'),
        (lambda n: isqrt_scope(QuantumFloat(n), method="reference"), ValueError, "static"),
        (lambda n: q_isqrt(QuantumFloat(n, 1)), ValueError, "positive exponent"),
        (lambda n: q_isqrt(QuantumVariable(n)), TypeError, "must be a QuantumFloat"),
        (lambda n: q_isqrt(QuantumFloat(n), out=QuantumFloat(n, -1)), ValueError, "exponent -1"),
        (lambda n: q_sqrt(QuantumFloat(n), n / 2), TypeError, "prec must be an integer"),
        (lambda n: q_sqrt(QuantumFloat(n), 10**30), ValueError, "prec.*too large"),
        (lambda n: q_sqrt(QuantumFloat(n), rounding="up"), ValueError, "'nearest'"),
        (estimate_cost, TypeError, "count_ops"),
        (on_deleted, ValueError, "deleted"),
        (onto_itself, ValueError, "shares qubits"),
    ],
)
def test_refused_while_tracing(program, error, message):
    with pytest.raises(error, match=message):
        make_jaspr(program)(4)


def test_a_static_variable_in_a_trace():
    a = QuantumFloat(4)
    with pytest.raises(ValueError, match="same traced function"):
        make_jaspr(lambda: q_isqrt(a))()


@pytest.mark.slow
@pytest.mark.parametrize(("function", "remainder"), [(q_isqrt, 2), (q_sqrt, 27)])
def test_a_bad_traced_format_places_no_gate(function, remainder):
    @jaspify
    def program(exponent, out_size, out_exponent):
        a, out = QuantumFloat(5, exponent), QuantumFloat(out_size, out_exponent)
        a[:] = 27 * 2**exponent
        function(a, out=out)
        return measure(out.reg), measure(a.reg)

    assert program(0, 4, 0) == (5, remainder)
    assert program(0, 2, 0) == program(0, 4, -1) == (0, 27)
    if function is q_isqrt:
        assert program(1, 4, 0) == (0, 27)
