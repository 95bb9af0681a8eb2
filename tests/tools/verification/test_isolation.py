"""A table leaves the user's program as it was, and counts all that the function itself does."""

import gc
import math
from contextlib import suppress

import numpy as np
import pytest
import qrisp
import sympy
from qrisp import (
    IterationEnvironment,
    QuantumArray,
    QuantumBool,
    QuantumEnvironment,
    QuantumFloat,
    conjugate,
    cx,
    gate_wrap,
    h,
    mcx,
    x,
    z,
)

from qrisp_nrsqrt import count_resources, oracle_table, q_iadd, q_less, q_sqrt, simulate


def marking_by(work):
    def mark(q):
        mcx(q, work)
        z(work)
        mcx(q, work)

    return mark


def program_of(*variables):
    """Return every part of the variables' sessions that a table could change."""
    return [
        (
            variable.name,
            variable.is_deleted(),
            id(variable.qs),
            [*map(id, variable.qs.data)],
            [(qubit.identifier, id(qubit.qs())) for qubit in variable.qs.qubits],
            [each.name for each in variable.qs.qv_list + variable.qs.deleted_qv_list],
            len(variable.qs.env_stack),
        )
        for variable in variables
    ]


def test_the_users_own_call_costs_the_same_after_a_table():
    mark, q = marking_by(QuantumBool()), QuantumFloat(2)
    oracle_table(mark, q)
    mark(q)
    counted = count_resources(q)
    assert (counted.t_count, counted.qubits) == (14, 3)


def test_an_outer_ancilla_gives_the_same_table_each_time():
    work, q = QuantumBool(), QuantumFloat(2)

    def mark(a):
        with conjugate(cx)(a[1], work[0]):
            z(work)

    for _ in range(3):
        table = oracle_table(mark, q)
        assert table.inputs[table.marked].tolist() == [2, 3]
        # The user's own calls give the ancilla a history, which is no part of the next table.
        h(q)
        mark(q)


def test_an_outer_result_gives_the_same_table_each_time():
    root = QuantumFloat(2)
    before = program_of(root)
    for _ in range(3):
        oracle_table(lambda a: q_sqrt(a, out=root), QuantumFloat(4)).check(result=math.isqrt)
    assert program_of(root) == before


def raises_in_an_environment(a, work, other):
    with conjugate(mcx)(a, work), qrisp.control(work):
        raise ZeroDivisionError


def uncomputes(a, work, other):
    mcx(a, work)
    z(work)
    work.uncompute()


USES = {
    "an ancilla": lambda a, work, other: marking_by(work)(a),
    "a result": lambda a, work, other: q_less(a, 2, out=work),
    "a dirty ancilla": lambda a, work, other: [mcx(a, work), None][1],
    "a superposed input": lambda a, work, other: q_iadd(a, other),
    "two sessions that never meet the input": lambda a, work, other: [cx(other[0], work), None][1],
    "a deleted variable": lambda a, work, other: work.delete(),
    "a measured variable": lambda a, work, other: [qrisp.measure(work), None][1],
    "a changed format": lambda a, work, other: other.exp_shift(1),
    "an uncomputed variable": uncomputes,
    "an exception": raises_in_an_environment,
}


@pytest.mark.parametrize("use", USES)
def test_the_program_is_unchanged(use):
    q, work, other = QuantumFloat(2), QuantumBool(), QuantumFloat(2)
    h(other[0])
    cx(other[0], QuantumBool())
    before, environment = program_of(q, work, other), QuantumEnvironment.deepest_environment[0]
    with suppress(RuntimeError, ZeroDivisionError):
        oracle_table(lambda a: USES[use](a, work, other), q)
    assert program_of(q, work, other) == before
    assert QuantumEnvironment.deepest_environment[0] is environment
    with qrisp.control(other[0]):
        x(work)
        q_iadd(q, 3)
    expected = {(0, False, 0): 0.5, (3, True, 1): 0.5}
    assert qrisp.multi_measurement([q, work, other]) == expected


@pytest.mark.parametrize(
    "use",
    [
        lambda a, o: z(o[0]),
        lambda a, o: q_iadd(o, 1),
        lambda a, o: [cx(o[0], a[0]), None][1],
        lambda a, o: o,
    ],
)
@pytest.mark.parametrize("passed_as", ["variable", "list", "array"])
def test_the_original_in_place_of_the_copy(use, passed_as):
    array = QuantumArray(QuantumFloat(2), shape=2)
    o = array[1]
    variables = {"variable": o, "list": [QuantumFloat(2), o], "array": array}[passed_as]
    with pytest.raises(RuntimeError, match=f"uses {o.name} itself.* Use the function's argument"):
        oracle_table(lambda a: use(a if passed_as == "variable" else a[0], o), variables)
    assert simulate(o) == {0: 1}


def test_the_format_of_the_original_may_be_read():
    o = QuantumFloat(2, -1)
    table = oracle_table(lambda a: [q_less(a, o.size + o.exponent), o.duplicate()], o)
    table.check(result=lambda n: (n < 1, 0))


@pytest.mark.parametrize("prepare", [x, h, lambda v: h(v.flip())])
@pytest.mark.parametrize(
    "use",
    [lambda a, v: [z(v), None][1], lambda a, v: v, lambda a, v: [cx(a[0], v[0]), cx(a[0], v[0])]],
)
def test_an_outer_variable_that_does_not_hold_zero(prepare, use):
    v = QuantumBool(name="outer*")
    prepare(v)
    with pytest.raises(
        RuntimeError, match=f"{v.name}, which does not hold 0. Pass it in variables"
    ):
        oracle_table(lambda a: use(a, v), QuantumFloat(2))


def test_an_entry_of_an_outer_array():
    array = QuantumArray(QuantumBool(), shape=2)
    x(array[0])
    oracle_table(marking_by(array[1]), QuantumFloat(2)).check(marked=lambda n: n == 3)
    assert [*simulate([array[0], array[1]])] == [(True, False)]


def test_an_outer_variable_whose_value_cannot_be_known():
    work = QuantumBool()
    work.qs.append(qrisp.Operation("opaque", 1), work[:])
    with pytest.raises(RuntimeError, match=f"{work.name}, whose value is unknown, as its session"):
        oracle_table(marking_by(work), QuantumFloat(2))
    work = QuantumBool()
    x(work)
    with pytest.raises(RuntimeError, match="unknown while its session has an open environment"):
        gate_wrap(lambda v: oracle_table(marking_by(v), QuantumFloat(2)))(work)


def test_the_function_may_measure_an_outer_variable():
    bound = QuantumFloat(3)
    bound[:] = 2
    q_iadd(bound, 3)

    def below_bound(a):
        [value] = bound.get_measurement()
        return q_less(a, value)

    oracle_table(below_bound, QuantumFloat(3)).check(result=lambda n: n < 5)


def all_ones(a):
    mcx(a, flag := QuantumBool())
    return flag


@pytest.mark.parametrize(
    ("make", "model"),
    [
        (lambda a: q_less(a, 2), lambda n: n < 2),
        (all_ones, lambda n: n == 3),
        (lambda a: QuantumBool().flip(), lambda n: True),
    ],
)
def test_a_flag_that_is_made_on_the_with_line(make, model):
    def oracle(a):
        flag = QuantumBool()
        with make(a):
            x(flag)
        return flag

    oracle_table(oracle, QuantumFloat(2)).check(result=model)


MAKERS = [QuantumBool, lambda: QuantumArray(QuantumBool(), shape=1)[0], QuantumBool().duplicate]


@pytest.mark.parametrize("make", MAKERS)
@pytest.mark.parametrize("is_deleted", [False, True])
def test_a_variable_that_never_meets_the_inputs_counts(make, is_deleted):
    def apply_phase(a, restores=True):
        lone = make().flip()
        qrisp.p(0.5, lone)
        if restores:
            x(lone)
        if is_deleted:
            lone.delete()
        del lone
        gc.collect(0)

    oracle_table(apply_phase, QuantumFloat(2)).check(phase=lambda n: 0.5)
    with pytest.raises(RuntimeError, match="is 1 on the input 0"):
        oracle_table(lambda a: apply_phase(a, restores=False), QuantumFloat(2))


def by_comparison(a):
    with a < 3:
        z(a[0])


def by_lookup(a):
    lookup = qrisp.QuantumDictionary({n: n == 1 for n in range(8)}, return_type=QuantumBool())
    z(flag := lookup[a])
    flag.uncompute()


def by_precompiling(a):
    with IterationEnvironment(a.qs, 3, precompile=True):
        qrisp.mcz(a, ctrl_state=1)


def by_another_table(a):
    table = oracle_table(lambda b: q_less(b, 2, out=QuantumBool().flip()), QuantumFloat(3))
    qrisp.mcz(a, ctrl_state=int(np.argmax(table.results)) - 1)


def by_a_trace(a):
    qrisp.make_jaspr(lambda: qrisp.measure(QuantumBool().flip()))()
    qrisp.mcz(a, ctrl_state=1)


@pytest.mark.parametrize(
    "mark", [by_comparison, by_lookup, by_precompiling, by_another_table, by_a_trace]
)
def test_the_variables_on_which_qrisp_builds_its_gates_do_not_count(mark):
    oracle_table(mark, QuantumFloat(3)).check(marked=lambda n: n == 1)


@pytest.mark.parametrize("around", ["gate_wrap", "conjugate", "iteration"])
def test_a_table_inside_an_environment(around):
    def body(v):
        z(v)
        oracle_table(lambda a: q_less(a, 2), QuantumFloat(2)).check(result=lambda n: n < 2)
        oracle_table(marking_by(work), QuantumFloat(2)).check(marked=lambda n: n == 3)
        x(v)

    v, work = QuantumBool().flip(), QuantumBool()
    if around == "gate_wrap":
        gate_wrap(body)(v)
    else:
        with conjugate(z)(v) if around == "conjugate" else IterationEnvironment(v.qs, 1):
            body(v)
    assert simulate(v, amplitudes=True) == {False: 1 if around == "conjugate" else -1}
    assert len(v.qs.qubits) == 1


@pytest.mark.parametrize("is_deleted", [False, True])
def test_a_kickback_qubit_is_not_called_entangled(is_deleted):
    def mark(a, restores=False):
        kickback = QuantumBool().flip()
        h(kickback)
        q_less(a, 2, out=kickback)
        if restores:
            h(kickback)
            x(kickback)
        if is_deleted:
            kickback.delete()

    with pytest.raises(RuntimeError, match=r"probability 0\.5 on the input 0.*minus state") as info:
        oracle_table(mark, QuantumFloat(2))
    assert "entangled" not in str(info.value)
    oracle_table(lambda a: mark(a, restores=True), QuantumFloat(2)).check(marked=lambda n: n < 2)


def test_an_unbound_parameter_does_not_stay_in_the_users_session():
    work = QuantumBool()
    with pytest.raises(ValueError, match="unbound parameter"):
        oracle_table(lambda a: qrisp.rz(sympy.Symbol("angle"), work), QuantumFloat(1))
    assert work.qs.abstract_params == set()
