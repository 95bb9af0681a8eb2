"""Variables that have passed through a pytree, and registers that the simulator would cut."""

import math

import pytest
from qrisp import (
    RUS,
    QuantumBool,
    QuantumFloat,
    boolean_simulation,
    count_ops,
    cx,
    jaspify,
    measure,
    q_fori_loop,
    qache,
    x,
)

from qrisp_nrsqrt import isqrt_scope, q_hypot, q_isqrt, q_sqrt, sqrt_scope


def twenty_seven():
    a = QuantumFloat(5)
    a[:] = 27
    return a


def every_kind(a):
    with sqrt_scope(a) as held:
        from_scope = measure(held)
    out = q_fori_loop(0, 1, lambda _, same: same, QuantumFloat(5))
    return from_scope, measure(q_hypot(a, out=out)), measure(q_isqrt(a)), measure(a)


@RUS
def until_success():
    success = QuantumBool()
    x(success[0])
    return measure(success), twenty_seven()


@pytest.mark.slow
@pytest.mark.parametrize(
    "program",
    [
        lambda: every_kind(q_fori_loop(0, 2, lambda _, same: same, twenty_seven())),
        lambda: every_kind(until_success()),
        lambda: qache(every_kind)(a=twenty_seven()),
    ],
    ids=["q_fori_loop", "RUS", "keyword of qache"],
)
def test_a_variable_from_a_pytree(program):
    assert jaspify(program)() == (5, 27, 5, 2)


def root_of_41(size):
    a = QuantumFloat(size)
    for i in (0, 3, 5):
        x(a[i])
    return measure(q_isqrt(a)[:8])


@pytest.mark.slow
def test_a_root_that_boolean_simulation_would_cut_raises():
    simulated = boolean_simulation(bit_array_padding=2**11)(root_of_41)
    assert simulated(30) == 6
    for size in (31, 32, 40):
        with pytest.raises(Exception, match=r"cuts every register.*bit_array_padding=\d+"):
            int(simulated(size))


@pytest.mark.slow
@pytest.mark.parametrize("is_counted_first", [False, True])
def test_it_raises_whichever_backend_traced_a_cached_function_first(is_counted_first):
    @qache
    def copy_root(a, copy):
        with isqrt_scope(a, method="low_t") as (root, _):
            cx(root, copy)

    def program():
        a, copy = QuantumFloat(100), QuantumFloat(50)
        x(a)
        copy_root(a, copy)
        return measure(copy.reg)

    def count():
        assert count_ops(meas_behavior="0")(program)()["t"] == 2 * (50 * 51 // 2 + 99)

    def simulate():
        with pytest.raises(Exception, match="bit_array_padding=262144"):
            int(boolean_simulation(program)())

    for step in (count, simulate) if is_counted_first else (simulate, count):
        step()
    if is_counted_first:
        assert boolean_simulation(bit_array_padding=262144)(program)() == 2**50 - 1


def fraction_of_root_2(prec):
    a = QuantumFloat(2)
    x(a[1])
    return measure(q_sqrt(a, prec)[:60])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("program", "argument", "right"),
    [
        (root_of_41, 1023, 6),
        (fraction_of_root_2, 511, math.isqrt(2 << 1022) % 2**60),
    ],
    ids=["1023 qubits", "prec=511"],
)
def test_the_default_padding_and_the_one_that_the_message_names(program, argument, right):
    with pytest.raises(Exception, match="bit_array_padding=262144"):
        int(boolean_simulation(program)(argument))
    assert boolean_simulation(bit_array_padding=262144)(program)(argument) == right
