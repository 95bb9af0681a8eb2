"""Calls in environments that their own session cannot see, or that Qrisp miscompiles."""

import gc
import math
from contextlib import ExitStack, nullcontext

import pytest
from qrisp import (
    IterationEnvironment,
    QuantumBool,
    QuantumFloat,
    auto_uncompute,
    conjugate,
    control,
    cx,
    gate_wrap,
    h,
    invert,
    merge,
    multi_measurement,
    quantum_condition,
    x,
)

from qrisp_nrsqrt import count_resources, q_isqrt, q_sqrt
from tests.harness.amplitudes import assert_amplitudes, superpose
from tests.harness.bits import assert_map, every_input
from tests.harness.calls import EVERY_CALL, assert_refused
from tests.harness.exact import root_and_remainder

every_call = pytest.mark.parametrize("name", EVERY_CALL)


def test_an_inversion_that_the_radicand_was_made_in():
    c, source = QuantumBool(), QuantumFloat(2)
    source[:] = 3
    with invert():
        a, out = QuantumFloat(4), QuantumFloat(2)
        with control(c):
            q_isqrt(a, out=out)
        cx(source, out)
    assert multi_measurement([a, out]) == {(0, 3): 1}


@pytest.mark.parametrize("function", [q_isqrt, q_sqrt])
def test_a_radicand_costs_the_same_wherever_it_is_made(function):
    def cost(made_inside):
        c, copy = QuantumBool(), QuantumFloat(4)
        a = None if made_inside else QuantumFloat(8)
        with c:
            a = QuantumFloat(8) if made_inside else a
            h(a)
            cx(function(a), copy)
        counted = count_resources(copy, compile_mcm=True)
        return counted.t_count, counted.qubits, counted.rotations

    assert cost(made_inside=True) == cost(made_inside=False)
    if function is q_isqrt:
        assert cost(made_inside=True)[::2] == (140, 0)


@pytest.mark.parametrize("outer", [nullcontext, invert])
def test_a_variable_that_meets_nothing_from_outside_is_controlled(outer):
    c = QuantumBool()
    with outer(), control(c):
        a = QuantumFloat(4)
        out = QuantumFloat(2)
        q_sqrt(a, out=out)
        x(a[2])
    assert multi_measurement([a, out]) == {(0, 0): 1}


@quantum_condition
@auto_uncompute
def has_odd_root(a):
    odd = QuantumBool()
    cx(q_sqrt(a)[0], odd)
    return odd


ENVIRONMENTS = {
    "invert": lambda session: invert(),
    "iteration": lambda session: IterationEnvironment(session, 3),
    "precompiled": lambda session, times=3: IterationEnvironment(session, times, precompile=True),
}


@pytest.mark.filterwarnings("error:The finished gate")
@pytest.mark.parametrize("between", ["nothing", "invert"])
def test_a_root_in_a_controlled_condition_stays_in_clifford_t(between):
    """Qrisp evaluates the condition when it compiles it, and no environment is open then."""

    def flip(a, flag):
        with invert() if between == "invert" else nullcontext(), has_odd_root(a):
            x(flag)

    a, c, flag = QuantumFloat(6), QuantumFloat(1), QuantumFloat(1)
    with control(c[0]):
        flip(a, flag)
    assert count_resources(a).rotations == 0
    assert_map(every_input(a, c), [flag, a], lambda v, on: (math.isqrt(v) & on, v))


@pytest.mark.filterwarnings("error:The finished gate")
@pytest.mark.parametrize("name", ENVIRONMENTS)
def test_a_controlled_environment_stays_in_clifford_t(name):
    a, c, copy = QuantumFloat(4), QuantumFloat(1), QuantumFloat(2)
    superpose(a, c)
    with control(c[0]), ENVIRONMENTS[name](merge(a, c, copy)):
        root = q_sqrt(a)
        cx(root, copy)
        with invert():
            q_sqrt(a, out=root)
        root.delete()
    assert count_resources(a).rotations == a.size + c.size, "only superpose has rotations"
    assert_amplitudes([a, c], [copy, a, c], lambda v, on: (math.isqrt(v) * on, v, on), False)


def test_gate_wrap_on_an_argument_that_the_root_never_meets():
    a, c, unused, out = QuantumFloat(4), QuantumFloat(1), QuantumFloat(1), QuantumFloat(2)
    with control(c[0]):
        gate_wrap(lambda _: q_sqrt(a, out=out))(unused)
    assert_map(every_input(a, c), [out, a], lambda v, on: (math.isqrt(v) * on, v))


def test_injection_from_a_radicand_that_is_made_inside_gate_wrap():
    """``<<`` points the qubits at a session that has since been merged away, and may be dead."""
    c, d, made = QuantumFloat(2), QuantumFloat(1), []
    h(c), h(d)

    def inject(*_):
        made.extend([QuantumFloat(4), QuantumFloat(2)])
        (made[1] << q_isqrt)(made[0])

    with control(c[:]), control(d[0]):
        gate_wrap(inject)(c, d)
    gc.collect()
    x(made[0][0])
    assert multi_measurement(made) == {(1, 0): 1}


@pytest.mark.parametrize("ctrl_state", [0, 1])
@pytest.mark.parametrize("method", ["compact", "reference"])
def test_a_root_in_a_precompiled_iteration_under_a_control(method, ctrl_state):
    a, c, out = QuantumFloat(5), QuantumFloat(1), QuantumFloat(3)
    with control(c[0], ctrl_state=ctrl_state), ENVIRONMENTS["precompiled"](merge(a, c, out), 1):
        q_isqrt(a, out=out, method=method)
    assert count_resources(a).rotations == 0

    def expected(code, on):
        return root_and_remainder(code, 5) if on == ctrl_state else (0, code)

    assert_map(every_input(a, c), [out, a], expected)


@quantum_condition
def is_set(flag):
    copy = QuantumBool()
    cx(flag, copy)
    return copy


NESTED = {
    "on": lambda flag: control(flag),
    "off": lambda flag: control(flag, ctrl_state=0),
    "not": lambda flag: control(flag, invert=True),
    "condition": is_set,
    "invert": lambda flag: invert(),
    "conjugate": lambda flag: conjugate(x)(flag),
    "iteration": lambda flag: IterationEnvironment(flag.qs, 3),
}


def enter(stack, nesting, *variables):
    flags = [QuantumBool() for _ in nesting.split()]
    merge(*flags, *variables)
    for name, flag in zip(nesting.split(), flags, strict=True):
        stack.enter_context(NESTED[name](flag))
    return flags


@every_call
@pytest.mark.parametrize(
    ("nesting", "message"),
    [
        ("off condition", "reverses a control.*condition outside"),
        ("not invert condition", "reverses a control.*condition outside"),
        ("on not", "invert=True.*ctrl_state=0"),
        ("condition invert not", "invert=True.*ctrl_state=0"),
        ("on off conjugate", "skips the body.*isqrt_scope"),
        ("on off iteration conjugate", "skips the body.*isqrt_scope"),
        ("on iteration conjugate on", "ignores a control.*move the outer control"),
    ],
)
def test_a_nesting_that_qrisp_miscompiles_is_refused(nesting, message, name):
    a = QuantumFloat(4)
    with ExitStack() as stack:
        enter(stack, nesting, a)
        assert_refused(ValueError, message, EVERY_CALL[name], a)


@pytest.mark.parametrize(
    "nesting",
    ["condition off", "not on", "on off condition", "on off conjugate on", "off conjugate off"],
)
def test_a_similar_nesting_that_qrisp_compiles_correctly_works(nesting):
    a, out = QuantumFloat(4), QuantumFloat(2)
    with ExitStack() as stack:
        flags = enter(stack, nesting, a, out)
        q_sqrt(a, out=out)
    wanted = {"on": [1], "condition": [1], "off": [0], "not": [0], "conjugate": [0, 1]}

    def expected(code, *states):
        pairs = zip(nesting.split(), states, strict=True)
        return [math.isqrt(code) * all(state in wanted[name] for name, state in pairs)]

    assert_map(every_input(a, *flags), [out], expected)
