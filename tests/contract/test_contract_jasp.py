"""What Jasp and JAX show while they trace, and how Jasp's backends run a primitive of ours.

Run these tests on a new version of JAX too.

Several facts serve one check: the variable that a call changes, such as ``out`` or the total of a
sum, must share no qubit with an input. We call all of these variables the call's *operands*. We
refuse equal operands while tracing if the trace shows that they are equal, and otherwise at run
time.
"""

from importlib.metadata import version

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from jax.extend.core import Literal, Primitive
from jax.interpreters import mlir
from packaging.version import Version
from qrisp import (
    QuantumArray,
    QuantumBool,
    QuantumFloat,
    QuantumVariable,
    boolean_simulation,
    control,
    count_ops,
    custom_control,
    depth,
    invert,
    jasp,
    jaspify,
    jrange,
    make_jaspr,
    measure,
    num_qubits,
    q_cond,
    q_fori_loop,
    q_switch,
    q_while_loop,
    qache,
    s,
    x,
)
from qrisp.jasp import AbstractQubitArray, DynamicQubitArray, Jlist, TracingQuantumSession

from tests.contract.probes import callers, calls_of, names


def traced(function, *arguments):
    """Trace the function, and return what it returns as a plain Python value."""
    returned = []
    make_jaspr(lambda *tracers: returned.append(function(*tracers)))(*arguments)
    return returned[0]


def gates_of(program):
    circuit = make_jaspr(program)().to_qc().transpile()
    return [name for name in names(circuit.data) if name != "qb_alloc"]


def test_a_traced_variable_keeps_its_qubits_in_one_tracer():
    """A traced variable keeps its qubits in ``reg``, a ``DynamicQubitArray`` around one ``tracer``.

    We use it: Our circuits slice the array that ``adapter/variables.py`` gives them, and the checks
    of the operands compare the tracers (``adapter/traced/aliases.py``,
    ``adapter/traced/overlap.py``).

    If it changes: Traced calls would raise an ``AttributeError``.
    """

    @jaspify
    def program():
        number = QuantumFloat(3, -1)
        assert isinstance(number.reg, DynamicQubitArray)
        assert isinstance(number.reg.tracer.aval, AbstractQubitArray)
        x(number.reg[1:3])
        return measure(number.reg)

    assert program() == 0b110


def test_the_tracing_session_lists_the_deleted_variables():
    """The ``deleted_qv_list`` of the ``TracingQuantumSession`` is Jasp's only record of a deletion.

    We use it: ``adapter/variables.py`` reads the list, so that we can refuse a deleted input.

    If it changes: A call could act on freed qubits. A trial guards against that.
    """

    def program():
        _, deleted = QuantumBool(), QuantumBool()
        deleted.delete()
        return [each is deleted for each in TracingQuantumSession.get_instance().deleted_qv_list]

    assert traced(program) == [True]


def test_a_tracer_shows_how_it_was_computed():
    """``parent``, ``in_tracers`` and ``val`` show the equations behind a tracer.

    We use it: Jasp makes a new tracer for each ``array[0]``. To see that two operands are the same,
    ``adapter/traced/aliases.py`` compares the equations behind their tracers, as long as these use
    only the primitives of indexing.

    If it changes: Equal operands would be refused only at run time, and not by every backend. A
    trial checks the case of an array entry.
    """

    def program(index):
        equation = (index + 3).parent
        variable, constant = equation.in_tracers
        assert (equation.primitive, equation.params) == (jax.lax.add_p, {})
        assert variable is index
        assert index.parent is None
        assert isinstance(constant.val, Literal)
        return constant.val.val

    assert traced(program, 0) == 3


def test_indexing_an_array_is_made_of_known_primitives():
    """Indexing a ``QuantumArray`` uses only the primitives that are listed here.

    For the use and the risk, see ``test_a_tracer_shows_how_it_was_computed``.
    """

    def history(tracer):
        equation = tracer.parent
        if equation is None or equation.primitive.name == "jasp.create_qubits":
            return set()
        return {equation.primitive.name}.union(*map(history, equation.in_tracers))

    def program(index):
        array = QuantumArray(QuantumFloat(2), shape=(2, 2))
        return history(array[0, 1].reg.tracer) | history(array[index][index].reg.tracer)

    known = {"jasp.slice", "jasp.get_size", "slice", "dynamic_slice", "gather", "squeeze"}
    known |= {"reshape", "transpose", "iota", "add", "sub", "mul", "lt", "select_n"}
    known |= {"convert_element_type", "broadcast_in_dim"}
    assert {"jasp.slice"} < traced(program, 0) <= known


def test_a_trace_maps_a_captured_tracer_to_the_outer_one():
    """A trace's ``constvar_to_val`` leads from a captured tracer to the outer one.

    For the use and the risk, see ``test_a_tracer_shows_how_it_was_computed``.
    """

    def program(outer):
        seen = []

        @qache
        def inner():
            captured = (-outer).parent.in_tracers[0]
            seen.append(captured._trace.frame.constvar_to_val.get(captured.val) is outer)

        inner()
        return seen

    assert traced(program, 0) == [True]


def test_the_call_stack_pairs_the_arguments_of_a_cached_function():
    """Two frames of ``qache`` have a cached function's arguments in ``args`` and ``kwargs``.

    Qrisp's wrapper has the caller's tracers, and its ``ammended_function`` has a new tracer for
    each. The local ``abs_qst`` leads to the trace's inputs.

    We use it: ``adapter/traced/aliases.py`` pairs the locals of the two frames, to find the
    caller's tracer for an argument.

    If it changes: Equal arguments would be refused only at run time. A trial guards against that.
    """

    def leaves(frame):
        return jax.tree.leaves((frame.f_locals["args"], frame.f_locals["kwargs"]))

    def program(index):
        passed, seen = QuantumBool(), []

        @qache
        def cached(variable, number):
            inside = next(each for each in callers() if each.f_code.co_name == "ammended_function")
            (outside,) = calls_of(qache(print))
            inputs = inside.f_locals["abs_qst"]._trace.frame.invars[:-1]
            assert [leaf.val for leaf in leaves(inside)] == inputs
            assert inputs == [variable.reg.tracer.val, number.val]
            seen.extend(map(id, leaves(outside)))

        cached(passed, number=index)
        return seen == [id(passed.reg.tracer), id(index)]

    assert traced(program, 0)


def test_loops_and_classical_controls_leave_marks_in_the_trace():
    """``jrange`` and a classical control leave equations with a ``type`` and a ``stage``.

    We use it: A loop body or a branch is traced even if it never runs, so equal operands there
    prove nothing. ``adapter/traced/aliases.py`` looks for an open loop or branch before we refuse a
    call.

    If it changes: We would refuse a correct program.
    """

    def open_marks():
        trace, marks = jax.core.find_top_trace(()), []
        while hasattr(trace, "frame"):
            marks += [each.params for each in trace.frame.get_eqns() if "stage" in each.params]
            trace = trace.parent_trace
        entered, left = ([m["type"] for m in marks if m["stage"] == s] for s in ("enter", "exit"))
        return {kind for kind in entered if entered.count(kind) > left.count(kind)}

    def program(count):
        seen = []
        with control(count > 0):
            qache(lambda: seen.append(open_marks()))()
        for _ in jrange(count):
            seen.append(open_marks())
        return seen[0], seen[1], open_marks()

    assert traced(program, 0) == ({"ClControlEnvironment"}, {"JIterationEnvironment"}, set())


def test_branches_are_traced_inside_the_function_that_takes_them():
    """``q_cond``, ``q_switch`` and ``q_while_loop`` are on the call stack while a body is traced.

    For the use and the risk, see ``test_loops_and_classical_controls_leave_marks_in_the_trace``.
    """

    def program(index):
        variable, seen = QuantumBool(), set()

        def branch(*arguments):
            takers = [each for each in (q_cond, q_switch, q_while_loop) if calls_of(each)]
            seen.add(tuple(each.__name__ for each in takers))
            x(arguments[-1][0])
            return arguments[-1]

        q_cond(index > 0, branch, branch, variable)
        q_switch(index, [branch, branch], variable)
        q_fori_loop(0, index, branch, variable)
        return seen

    assert traced(program, 0) == {("q_cond",), ("q_switch",), ("q_while_loop",)}


def test_each_backend_binds_an_unknown_primitive_to_its_own_register():
    """A backend calls the ``bind`` of an unknown primitive with its own form of each register.

    That form is a list of qubits when the backend simulates, and a ``Jlist`` with ``array`` and
    ``counter`` under ``boolean_simulation``. ``count_ops`` and ``num_qubits`` keep only a
    register's size, and ``depth`` keeps the tuple ``(table, size)``.

    We use it: Jasp has no operation that compares qubits, so a primitive of ours compares these
    forms (``adapter/traced/overlap.py``). It skips the comparison in the three backends that only
    count.

    If it changes: A call with ``out``, or an in-place sum, would raise on that backend.
    """
    seen = []

    class Watching(Primitive):
        def bind(self, register):
            if isinstance(getattr(register, "aval", None), AbstractQubitArray):
                return super().bind(register)
            seen.append(register)
            if isinstance(register, Jlist):
                return register.array[register.counter - 1] - register.array[0]
            return np.int64(0)

    watching = Watching("watching")
    watching.def_abstract_eval(lambda _: jax.core.ShapedArray((), jnp.int64))

    def program():
        variable = QuantumVariable(4)
        x(variable[0])
        watching.bind(variable.reg.tracer)
        return watching.bind(variable.reg[1:3].tracer)

    for run in (jaspify(program), make_jaspr(program)().to_qc):
        run()
        whole, part = seen[-2:]
        assert (type(whole), len({*whole}), part) == (list, 4, whole[1:3])
        seen.clear()
    assert abs(boolean_simulation(program)()) == 1
    assert {type(each) for each in seen} == {Jlist}
    for counter in (count_ops, num_qubits, depth):
        seen.clear()
        counter(meas_behavior="0")(program)()
        size = seen[-1]
        if counter is depth:
            assert isinstance(size, tuple)
            _table, size = size
        assert isinstance(size, int | np.integer | np.ndarray | jax.Array)
        assert jnp.ndim(size) == 0


# The version is part of the condition, so that a later renaming fails the test and cannot skip it.
@pytest.mark.skipif(
    not hasattr(jasp, "jaspr_to_static_register_jaspr")
    and Version(version("qrisp")) < Version("0.9.10"),
    reason="This Qrisp has no static registers.",
)
def test_a_static_register_program_binds_an_unknown_primitive_to_a_scalar_list():
    """Under ``jaspr_to_static_register_jaspr``, the form of a register is a ``ScalarList``.

    The first ``counter`` of its ``slots`` hold the positions of the register's qubits.

    We use it: ``adapter/traced/overlap.py`` compares the slots of two operands. It recognises the
    class by its name, because Qrisp 0.9.1 has no such class to import.

    If it changes: A call with ``out``, or an in-place sum, would raise in such a program. If the
    slots changed their meaning, we could miss an overlap or refuse a correct call.
    """
    kinds = set()

    class Reading(Primitive):
        def bind(self, register):
            if isinstance(getattr(register, "aval", None), AbstractQubitArray):
                return super().bind(register)
            kinds.add(type(register).__name__)
            return jnp.array([register.counter, *register.slots[:4]], jnp.int64)

    reading = Reading("reading")
    reading.def_abstract_eval(lambda _: jax.core.ShapedArray((5,), jnp.int64))

    def program():
        variable, other = QuantumVariable(4), QuantumVariable(1)
        return [reading.bind(each.tracer) for each in (variable.reg, variable.reg[1:3], other.reg)]

    run = jasp.jaspr_to_static_register_jaspr(make_jaspr(program)(), 5)
    whole, part, other = (slots[:counter] for counter, *slots in np.array(run()).tolist())
    assert kinds == {"ScalarList"}
    assert (len(whole), part, len({*whole, *other})) == (4, whole[1:3], 5)


def test_a_backend_either_interprets_a_primitive_or_lowers_it_for_xla():
    """``jaspify`` calls a primitive's implementation, and ``boolean_simulation`` lowers it.

    The lowering has an XLA backend in ``module_context.backend``.

    We use it: Our check at run time is such a primitive (``adapter/traced/run_time_checks.py``). It
    raises directly in the first case, and from a callback in the second.

    If it changes: A call would place no gates and raise no error if a number format that is known
    only at run time does not fit it, as with an ``out`` that is too narrow. A trial guards against
    that.
    """

    def lowered(context, value):
        assert context.module_context.backend is not None
        return [mlir.ir_constant(np.int64(2))]

    check = Primitive("check")
    check.def_abstract_eval(lambda value: value)
    check.def_impl(lambda value: np.int64(1))
    mlir.register_lowering(check, lowered)

    def program():
        return check.bind(QuantumVariable(3).size)

    assert (jaspify(program)(), boolean_simulation(program)()) == (1, 2)


def test_boolean_simulation_gives_the_size_of_a_truncated_register():
    """``boolean_simulation`` truncates a register that is too long, and ``size`` shows that.

    We use it: We compare the register's ``size`` with the one that we asked for
    (``adapter/traced/run_time_checks.py``, ``adapter/traced/__init__.py``).

    If it changes: A call would compute on a truncated register without an error.
    """

    @boolean_simulation(bit_array_padding=256)
    def sizes(size):
        first, second = QuantumVariable(size), QuantumVariable(3)
        return first.size, (first.reg + second.reg).size

    assert [*sizes(1)] == [1, 4]
    assert [*sizes(9)] == [4, 4]


def test_a_jaspr_traced_from_types_can_be_inverted_and_inlined():
    """``make_jaspr`` accepts abstract types, and ``embedd(inline=True)`` inlines the result.

    It copies the ``Jaspr``, or its inverse, into the current trace.

    We use it: ``adapter/traced/__init__.py`` traces each arithmetic routine only once in this way.
    ``qache`` would do that too, but would add a level of nesting.

    If it changes: Traced calls would raise, or be nested too deeply for Catalyst.
    """

    def phase(qubit):
        s(qubit)

    def program():
        qubit = QuantumBool()[0]
        stage = make_jaspr(phase)(jax.typeof(qubit))
        stage.embedd(qubit, inline=True)
        stage.inverse().embedd(qubit, inline=True)

    assert gates_of(program) == ["s", "s_dg"]
    assert not {"jit", "pjit"} & {each.primitive.name for each in make_jaspr(program)().eqns}


def test_a_custom_control_outlasts_an_inversion():
    """Under ``invert``, a function with ``custom_control`` keeps its custom controlled version.

    We use it: A scope leaves both its computation and its uncomputation uncontrolled in that way
    (``adapter/traced/__init__.py``).

    If it changes: Only the uncomputation would be controlled, which leaves dirty qubits where the
    control is off.
    """

    @custom_control
    def uncontrolled(qubit, ctrl=None):
        s(qubit)

    def program():
        flag, target = QuantumBool(), QuantumBool()
        with control(flag[0]):
            uncontrolled(target[0])
            with invert():
                uncontrolled(target[0])

    assert gates_of(program) == ["s", "s_dg"]
