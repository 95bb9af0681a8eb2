"""Catalyst's ``qjit``, which takes no callback, and no measurement deep in cached functions."""

import pytest
from qrisp import (
    QuantumArray,
    QuantumBool,
    QuantumFloat,
    boolean_simulation,
    conjugate,
    control,
    cx,
    measure,
    qache,
    qjit,
    x,
)

from qrisp_nrsqrt import isqrt_scope, less_scope, q_iadd, q_isqrt, q_sqrt


def copy_from_scope(a, copy):
    with isqrt_scope(a) as (root, _):
        cx(root, copy)


def through_scope(a):
    copy = QuantumFloat(2)
    copy_from_scope(a, copy)
    return copy


def is_high(a):
    copy = QuantumFloat(1)
    with less_scope(4.5, a) as high:
        cx(high[0], copy[0])
    return copy


def program_of(function):
    def program(value):
        a = QuantumFloat(3)
        a[:] = value
        return measure(function(a))

    return program


@pytest.mark.parametrize("wrapper", [qache, lambda function: function], ids=["qache", "plain"])
@pytest.mark.parametrize(
    ("function", "results"),
    [(q_isqrt, [1, 2]), (q_sqrt, [1, 2]), (through_scope, [1, 2]), (is_high, [0, 1])],
)
def test_qjit(function, results, wrapper):
    compiled = qjit(program_of(wrapper(function)))
    assert [compiled(3), compiled(7)] == results


def under_control(function):
    def controlled(a):
        flag, copy = QuantumBool(), QuantumFloat(2)
        x(flag[0])
        with control(flag[0]):
            function(a, copy)
        return copy

    return controlled


def by_conjugation(a):
    root, copy = QuantumFloat(2), QuantumFloat(2)
    with conjugate(q_isqrt)(a, out=root):
        cx(root, copy)
    return copy


@pytest.mark.parametrize(
    "function",
    [
        under_control(lambda a, copy: q_isqrt(a, out=copy)),
        under_control(copy_from_scope),
        by_conjugation,
        qache(qache(q_sqrt)),
    ],
    ids=["control", "controlled scope", "conjugate", "qache twice"],
)
def test_qjit_two_cached_calls_down(function):
    assert qjit(program_of(function))(7) == 2


def test_qjit_after_boolean_simulation_has_traced_the_function():
    program = program_of(qache(through_scope))
    assert boolean_simulation(program)(7) == qjit(program)(7) == 2


def test_catalyst_refuses_a_measurement_five_cached_calls_deep():
    """Catalyst may refuse a cached function whose nearest measurement is five cached calls deep.

    This test runs on plain Qrisp.

    We use it: ``adapter/traced/__init__.py`` inlines our routines, and adds a measurement that is
    only one call deep and never runs.

    If it changes: Once Catalyst accepts such a function, our routines may be cached functions
    again. If it lowered the limit, it could refuse our calls.
    """

    def nested(depth):
        return qache(lambda a: nested(depth - 1)(a)) if depth else lambda a: measure(a[0])

    assert qjit(lambda: nested(4)(QuantumFloat(1)))() == 0
    with pytest.raises(Exception, match="AnnotateInvalidGradientFunctions"):
        qjit(lambda: nested(5)(QuantumFloat(1)))()


def test_qjit_cannot_raise_so_a_bad_format_gets_no_gate():
    """Catalyst lowers a primitive for no XLA backend, and can run no callback.

    We use it: ``adapter/traced/run_time_checks.py`` leaves out its callback where there is no
    backend. So our check at run time cannot raise there, and a bad call places no gate.

    If it changes: If Catalyst named a backend, it would get a callback that it cannot run.
    """

    @qjit
    def program(size):
        a, out = QuantumFloat(4), QuantumFloat(size)
        x(a)
        q_isqrt(a, out=out)
        return measure(out), measure(a)

    assert [tuple(map(int, program(size))) for size in (2, 1)] == [(3, 6), (0, 15)]


@pytest.mark.parametrize(
    ("call", "result"),
    [(q_iadd, 3), (lambda out, a: q_sqrt(a, out=out), 1)],
    ids=["total", "out"],
)
def test_qjit_cannot_raise_so_operands_that_share_qubits_get_no_gate(call, result):
    """The indices are run-time values, so the trace does not show that they are equal."""

    @qjit
    def program(written, read):
        array = QuantumArray(QuantumFloat(2), 2)
        x(array[1])
        call(array[written], array[read])
        return measure(array[0]), measure(array[1])

    assert tuple(map(int, program(0, 1))) == (result, 3)
    assert tuple(map(int, program(1, 1))) == (0, 3)
