"""Bad calls under Jasp, which are refused while tracing or, for a traced format, at run time."""

import jax
import jax.numpy as jnp
import pytest
from qrisp import (
    QuantumFloat,
    QuantumVariable,
    boolean_simulation,
    count_ops,
    cx,
    int_encoder,
    jaspify,
    make_jaspr,
    measure,
    terminal_sampling,
    x,
)

from qrisp_nrsqrt import estimate_cost, isqrt_scope, q_isqrt, q_sqrt, q_sumsq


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


def on_27(function):
    def program(exponent, out_size, out_exponent):
        a, out = QuantumFloat(5, exponent), QuantumFloat(out_size, out_exponent)
        int_encoder(a, 27)
        function(a, out=out)
        return measure(out.reg)

    return program


BACKENDS = {
    "boolean_simulation": boolean_simulation,
    "jaspify": jaspify,
    "count_ops": count_ops(meas_behavior="0"),
    "to_qc": lambda program: make_jaspr(program)(0, 4, 0).to_qc,
}


@pytest.mark.slow
@pytest.mark.parametrize("function", [q_isqrt, q_sqrt])
@pytest.mark.parametrize("backend", BACKENDS)
def test_a_bad_traced_format_raises_at_run_time(backend, function):
    program = BACKENDS[backend](on_27(function))
    found = program(0, 4, 0)
    assert backend in ("count_ops", "to_qc") or found == 5
    for formats in [(0, 2, 0), (0, 4, -1), *[(1, 4, 0)] * (function is q_isqrt)]:
        with pytest.raises(Exception, match=r"traced format does not fit.*Leave out unset"):
            jax.block_until_ready(program(*formats))


@pytest.mark.slow
@pytest.mark.parametrize("method", ["compact", "low_t"])
@pytest.mark.parametrize("backend", [terminal_sampling, boolean_simulation])
def test_a_scope_on_a_traced_positive_exponent(backend, method):
    @backend
    def program(exponent):
        a, copy = QuantumFloat(3, exponent), QuantumFloat(2)
        with isqrt_scope(a, method=method) as (root, _):
            cx(root[0], copy[0])
        return copy if backend is terminal_sampling else measure(copy)

    with pytest.raises(Exception, match=r"positive exponent.*use q_sqrt"):
        jax.block_until_ready(program(1))


@pytest.mark.slow
def test_an_out_that_boolean_simulation_has_cut():
    def program():
        a = QuantumFloat(520)
        x(a[:3])
        return measure(q_sumsq(a, out=QuantumFloat(1040))[:8])

    with pytest.raises(Exception, match=r"out was cut.*bit_array_padding=262144"):
        int(boolean_simulation(program)())
    assert boolean_simulation(bit_array_padding=262144)(program)() == 49


@pytest.mark.slow
def test_vmap_over_sizes(capfd):
    program = jax.vmap(boolean_simulation(on_27(q_isqrt)), in_axes=(None, 0, None))
    assert program(0, jnp.array([3, 4, 9]), 0).tolist() == [5, 5, 5]
    with pytest.raises(Exception, match="too narrow"):
        program(0, jnp.array([3, 2]), 0).tolist()
    # Under vmap, Qrisp reports every deleted qubit as dirty, for plain gates too.
    jax.effects_barrier()
    capfd.readouterr()
