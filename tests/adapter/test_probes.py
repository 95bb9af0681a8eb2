"""A Qrisp whose internals have changed gives an error, and not a wrong circuit.

Each case patches Qrisp, or the way we look at it, so that one probe finds nothing.
"""

import re
import sys
from contextlib import nullcontext
from importlib.metadata import version

import jax
import pytest
from jax.interpreters import mlir
from qrisp import (
    ConditionEnvironment,
    ConjugationEnvironment,
    ControlEnvironment,
    IterationEnvironment,
    Operation,
    QuantumBool,
    QuantumCircuit,
    QuantumEnvironment,
    QuantumFloat,
    QuantumSession,
    QuantumVariable,
    auto_uncompute,
    conjugate,
    control,
    count_ops,
    cx,
    depth,
    gate_wrap,
    invert,
    jaspify,
    jrange,
    make_jaspr,
    measure,
    num_qubits,
    qache,
    quantum_condition,
    x,
    z,
)
from qrisp.jasp import TracingQuantumSession

from qrisp_nrsqrt import oracle_table, q_iadd, q_isqrt, q_less, q_sqrt, sqrt_scope
from qrisp_nrsqrt.adapter.probes import set_existing_attributes
from qrisp_nrsqrt.adapter.static import call_stack, environments, instructions, merging
from qrisp_nrsqrt.adapter.static import trials as static_trials
from qrisp_nrsqrt.adapter.traced import aliases, overlap, run_time_checks
from qrisp_nrsqrt.adapter.traced import trials as traced_trials
from qrisp_nrsqrt.tools.adapter import isolation, new_variables
from qrisp_nrsqrt.tools.adapter.live_inputs import check_live, make_live
from tests.harness.bits import assert_map, every_input
from tests.harness.calls import copy_of


def forget_trials():
    for module in (static_trials, traced_trials, isolation):
        for each in vars(module).values():
            if hasattr(each, "cache_clear"):
                each.cache_clear()


@pytest.fixture(autouse=True)
def _as_in_a_new_process():
    forget_trials()


def unsupported(problem):
    start = re.escape(f"Qrisp {version('qrisp')} is not supported")
    return pytest.raises(RuntimeError, match=f"^{start}.*{problem}")


def run_after(patch, owner, method, action):
    original = getattr(owner, method)

    def changed(self, *args, **kwargs):
        result = original(self, *args, **kwargs)
        action(self)
        return result

    patch.setattr(owner, method, changed)


def rename_conjugation_circ(patch):
    def rename(old, new):
        return lambda self: vars(self).update({new: vars(self).pop(old)})

    leave = ConjugationEnvironment.__exit__

    def leave_with_old_name(self, *exception):
        rename("renamed", "conjugation_circ")(self)
        return leave(self, *exception)

    run_after(patch, ConjugationEnvironment, "__enter__", rename("conjugation_circ", "renamed"))
    patch.setattr(ConjugationEnvironment, "__exit__", leave_with_old_name)


def hide_from_call_stack(module, name):
    """Qrisp does the work in another function than the one that we look for."""
    frames_of = call_stack.frames_of

    def blind(function):
        return [] if function.__code__.co_name == name else frames_of(function)

    return lambda patch: patch.setattr(module, "frames_of", blind)


def keep_no_chain(patch):
    class Unread(list):
        def __setitem__(self, index, value):
            pass

    patch.setattr(QuantumEnvironment, "deepest_environment", Unread([None]))


def change_control(**attributes):
    def change(self):
        vars(self).update({name: make(self) for name, make in attributes.items()})

    return lambda patch: run_after(patch, ControlEnvironment, "__enter__", change)


def ignore_replaced_condition(patch):
    def keep_first(self, function):
        vars(self).setdefault("function", function)

    attribute = property(lambda self: vars(self)["function"], keep_first)
    patch.setattr(ConditionEnvironment, "cond_eval_function", attribute, raising=False)


def move_earlier_gates(patch):
    """Only Qrisp itself still finds the gates from before an environment was opened."""

    def read(self):
        is_qrisp = sys._getframe(1).f_globals["__name__"].startswith("qrisp.")
        return self.moved if is_qrisp else []

    attribute = property(read, lambda self, data: setattr(self, "moved", data))
    patch.setattr(QuantumEnvironment, "original_data", attribute, raising=False)


def inject_without_environment(patch):
    patch.setattr(QuantumVariable, "__lshift__", lambda self, function: function)


STATIC_CHANGES = {
    "find the open environments": keep_no_chain,
    "tell the compute function": rename_conjugation_circ,
    "find the qubits of a control": change_control(ctrl_qubits=lambda self: []),
    "recognise a control with ctrl_state=0": change_control(
        ctrl_state=lambda self: int(self.ctrl_state, 2)
    ),
    "find the environments around a condition": hide_from_call_stack(environments, "compile"),
    "find the qubits that a condition reads": ignore_replaced_condition,
    "find the session of a gate_wrap": hide_from_call_stack(merging, "wrapped_function"),
    "tell whether a variable has had a gate": move_earlier_gates,
    "recognise an injection": inject_without_environment,
}


def enter_scope(a):
    with sqrt_scope(a):
        pass


@pytest.mark.parametrize("call", [q_isqrt, enter_scope])
@pytest.mark.parametrize("ability", STATIC_CHANGES)
def test_a_static_probe_that_finds_nothing(ability, call, monkeypatch):
    a = QuantumFloat(4)
    STATIC_CHANGES[ability](monkeypatch)
    # A failed trial is not remembered as done.
    for _ in range(2):
        with unsupported(ability):
            call(a)
    assert not [*instructions.entries(a.qs.data)]
    assert not environments.open_environments()


def test_a_renamed_conjugation_circ_does_not_let_a_call_change_its_control(monkeypatch):
    def program():
        a = QuantumFloat(4)
        with control(a[:2]), conjugate(x)(QuantumBool()):
            q_isqrt(a)

    with pytest.raises(ValueError, match="changes the radicand"):
        program()
    forget_trials()
    rename_conjugation_circ(monkeypatch)
    with unsupported("compute function"):
        program()


def test_a_precompilation_that_is_not_found(monkeypatch):
    hide_from_call_stack(call_stack, "qompiler")(monkeypatch)
    a = QuantumFloat(2)
    q_iadd(a, 1)
    with unsupported("iteration is precompiled"), IterationEnvironment(a.qs, 2, precompile=True):
        q_iadd(a, 1)


def test_a_control_that_keeps_something_other_than_qubits():
    with unsupported("keeps a str"):
        instructions.as_qubits(["a.0"])


def test_a_renamed_attribute_is_not_set_anew(monkeypatch):
    q_sqrt(QuantumFloat(2))
    run_after(monkeypatch, Operation, "__init__", lambda self: delattr(self, "is_qfree"))
    with unsupported("has no attribute is_qfree"):
        q_sqrt(QuantumFloat(2))
    with unsupported("has no attribute is_qfree"):
        isolation.mark_as_unknown(QuantumCircuit(1).qubits)
    with unsupported("its QuantumSession has no attribute renamed"):
        set_existing_attributes(QuantumSession, renamed=[])


def call_of_another_name(patch):
    patch.setattr(new_variables, "_CONSTRUCTORS", new_variables._CONSTRUCTORS - {"duplicate"})


def register_without_append(patch):
    patch.setattr(new_variables.NewVariables, "append", list.append)


def keep_state_outside_the_object(patch):
    """Isolation saves an object's ``__dict__``, so it cannot restore such an attribute."""
    values = {}
    attribute = property(
        lambda self: values[id(self)], lambda self, value: values.update({id(self): value})
    )
    patch.setattr(QuantumSession, "qubits", attribute, raising=False)


@pytest.mark.parametrize(
    "change",
    [
        call_of_another_name,
        register_without_append,
        keep_state_outside_the_object,
        move_earlier_gates,
        keep_no_chain,
    ],
)
def test_an_isolation_that_misses_something(change, monkeypatch):
    a = QuantumFloat(2)
    change(monkeypatch)
    with unsupported("apart from the program"):
        oracle_table(lambda a: z(a[0]), a)


def without(compiled, *names):
    compiled.data = [step for step in compiled.data if step.op.name not in names]
    return compiled


def test_a_compiler_that_drops_its_allocation_markers():
    idle, live = QuantumFloat(8), QuantumFloat(8)
    make_live([live])
    q_sqrt(idle, prec=-1), q_sqrt(live, prec=-1)
    with unsupported("where an input is allocated"):
        check_live(without(live.qs.compile(), "qb_alloc", "qb_dealloc"), [live])
    with pytest.raises(RuntimeError, match="as an ancilla"):
        check_live(without(idle.qs.compile(), "qb_dealloc"), [idle])


def traced_sum():
    total = QuantumFloat(2)
    q_iadd(total, QuantumFloat(2))
    return measure(total)


def forget_deleted_variables(patch):
    run_after(patch, TracingQuantumSession, "delete_qv", lambda self: self.deleted_qv_list.clear())


TRACED_CHANGES = {
    "deleted variable": forget_deleted_variables,
    "renamed indexing": lambda patch: patch.setattr(aliases, "_INDEXING", set()),
    "renamed function in qache": lambda patch: patch.setattr(aliases, "callers", lambda: []),
}


@pytest.mark.parametrize("name", TRACED_CHANGES)
def test_a_traced_probe_that_finds_nothing(name, monkeypatch):
    TRACED_CHANGES[name](monkeypatch)
    with unsupported("deleted variable" if name == "deleted variable" else "are the same"):
        make_jaspr(traced_sum)()


def test_a_lowering_that_takes_xla_for_catalyst(monkeypatch):
    check = jax.extend.core.Primitive("check_without_callback")
    check.def_abstract_eval(lambda has_gates, *_: has_gates)
    mlir.register_lowering(check, lambda context, has_gates, *_: [has_gates])
    monkeypatch.setattr(run_time_checks, "_check", check)
    with unsupported("JAX has compiled"):
        make_jaspr(traced_sum)()


@pytest.mark.parametrize("register", [("a", "b"), {"a"}, range(2)], ids=str)
def test_a_backend_with_a_new_form_of_register(register):
    with unsupported(f"keeps a register as a {type(register).__name__}"):
        overlap._apart.bind(register, register)


@pytest.mark.slow
@pytest.mark.parametrize("counter", [count_ops, depth, num_qubits])
def test_the_registers_of_the_counting_backends_are_known(counter):
    assert counter(meas_behavior="0")(traced_sum)()


def test_the_trials_leave_no_trace():
    def state():
        registries = QuantumVariable.live_qvs, QuantumSession.qs_tracker, a.qs.data, a.qs.env_stack
        counters = int(QuantumVariable.creation_counter[0]), {**QuantumVariable.name_tracker}
        return [[*map(id, each)] for each in registries], counters, environments.open_environments()

    a = QuantumFloat(2)
    with IterationEnvironment(a.qs, 1, precompile=True), control(a[0]):
        x(a[1])
        before = state()
        static_trials.run_trials()
        assert state() == before


@pytest.mark.parametrize("around", [nullcontext, invert])
def test_the_first_call_may_come_while_qrisp_compiles_a_condition(around):
    """The call stack then shows the user's environments, which the trials must not see."""

    @quantum_condition
    @auto_uncompute
    def is_small(a):
        return q_less(copy_of(a), 2)

    a, switch, flag = QuantumFloat(2), QuantumFloat(1), QuantumFloat(1)
    with control(switch[0]), around(), is_small(a):
        x(flag)
    assert_map(every_input(a, switch), [flag], lambda value, on: [on * (value < 2)])


def test_the_first_call_may_come_inside_gate_wrap_and_a_compute_function():
    a, copy = QuantumFloat(2), QuantumFloat(2)
    with conjugate(gate_wrap(lambda a: q_iadd(a, 1)))(a):
        cx(a, copy)
    assert_map(every_input(a), [copy, a], lambda value: ((value + 1) % 4, value))


def test_the_first_traced_call_may_come_inside_qache_and_environments():
    @jaspify
    def program():
        total, term, switch = QuantumFloat(2), QuantumFloat(2), QuantumBool()
        x(term[0]), x(switch[0])
        for _ in jrange(2):
            with control(switch[0]):
                qache(q_iadd)(total, term)
        return measure(total)

    assert program() == 2
