"""Placing a circuit in a program that Jasp traces.

The *plan* of a circuit is a list of actions. An action calls a routine on some registers. Each
routine is traced once for all run-time sizes, and its trace is inlined wherever the routine is
used. A *cached function* is one that Qrisp's ``qache`` wraps.

- ``aliases.py`` tells, while tracing, that two operands are the same variable.
- ``overlap.py`` tells at run time whether operands share qubits.
- ``run_time_checks.py`` raises at run time for what the trace could not show.
- ``trials.py`` checks that we can still detect a bad call on the installed Qrisp and JAX.
"""

from collections.abc import Callable
from dataclasses import field
from functools import lru_cache, reduce
from operator import add
from typing import Any, Generic, TypeVar

import jax
from qrisp import (
    Jaspr,
    QuantumVariable,
    custom_control,
    custom_inversion,
    invert,
    make_jaspr,
    measure,
)

from qrisp_nrsqrt.adapter.call import Call
from qrisp_nrsqrt.adapter.traced.overlap import are_apart
from qrisp_nrsqrt.adapter.traced.run_time_checks import checked
from qrisp_nrsqrt.adapter.traced.trials import run_trials
from qrisp_nrsqrt.adapter.variables import register_of, unique_name
from qrisp_nrsqrt.circuits.plan import Action, Plan
from qrisp_nrsqrt.primitives.gates import Qubit, Register, length, when
from qrisp_nrsqrt.primitives.sizes import STATIC, Condition, Size, pytree

_Tree = TypeVar("_Tree")


@pytree
class _Packed(Generic[_Tree]):
    """A wrapper for an argument of a cached function, which hides its Python integers from JAX.

    JAX would turn each of them into a tracer, and every calculation on one would add an equation to
    the program.
    """

    tracers: list[object]
    plain: tuple[int | None, ...] = field(metadata=STATIC)
    structure: Any = field(metadata=STATIC)

    @staticmethod
    def of(tree: _Tree) -> "_Packed[_Tree]":
        leaves, structure = jax.tree.flatten(tree)
        plain = tuple(leaf if isinstance(leaf, int) else None for leaf in leaves)
        return _Packed([leaf for leaf in leaves if not isinstance(leaf, int)], plain, structure)

    def unpacked(self) -> _Tree:
        tracers = iter(self.tracers)
        leaves = [next(tracers) if leaf is None else leaf for leaf in self.plain]
        tree: _Tree = jax.tree.unflatten(self.structure, leaves)
        return tree


def place(call: Call) -> None:
    run_trials(call)
    planned_call(_Packed.of(call))


def open_scope(call: Call, result: QuantumVariable) -> Callable[[], None]:
    """Compute a scope's new result. Return the function that uncomputes and deletes it."""
    run_trials(call)
    plan = _TracedPlan(call, None) if call.spec.leaves_garbage else None

    def forward() -> None:
        if plan is None:
            place(call)
        else:
            scope_pass(_Packed.of((plan.actions, plan.has_gates)))

    def uncompute() -> None:
        with invert():
            forward()
        if plan is not None:
            plan.free()
        result.delete()

    forward()
    return uncompute


@custom_control
def planned_call(packed: _Packed[Call], ctrl: Qubit | None = None) -> None:
    """Place a whole call, from the allocation of its ancillas to their deletion.

    A scope ignores the control, because its two ends cancel where the control is off.
    """
    call = packed.unpacked()
    plan = _TracedPlan(call, None if call.spec.opens_scope else ctrl)
    _place_actions(plan.actions, plan.has_gates)
    plan.free()


@custom_control
def scope_pass(packed: _Packed[tuple[list[Action], Condition]], ctrl: Qubit | None = None) -> None:
    """Place one end of a scope whose ancillas hold garbage between the two ends.

    The control is ignored, as in ``planned_call``.
    """
    _place_actions(*packed.unpacked())


class _TracedPlan(Plan):
    """The plan of a call, which allocates its ancillas as Jasp variables."""

    def __init__(self, call: Call, control: Qubit | None) -> None:
        super().__init__()
        self._variables: list[QuantumVariable] = []
        self._sizes: list[tuple[Register, Size]] = []
        controls = [] if control is None else [(control, True)]
        call.spec.plan(self, call.inputs, call.result, controls)
        sizes = [*self._sizes, (call.result, call.spec.width)]
        others = [each.qubits for each in call.inputs if call.result_is_given]
        apart = are_apart(call.result, others)
        self.has_gates = checked(call.spec.has_gates, call.spec.formats_fit, apart, sizes)

    def new_qubits(self, size: Size) -> Register:
        variable = QuantumVariable(size, name=unique_name("ancilla") + "*")
        self._variables.append(variable)
        qubits = register_of(variable)
        self._sizes.append((qubits, size))
        return qubits

    def join(self, *parts: Register) -> Register:
        joined = super().join(*parts)
        self._sizes.append((joined, reduce(add, map(length, parts))))
        return joined

    def free(self) -> None:
        for variable in reversed(self._variables):
            variable.delete()


def _place_actions(actions: list[Action], has_gates: Condition) -> None:
    """Inline the trace of each action, in a way that Catalyst can compile.

    Catalyst may refuse a cached function if its nearest measurement lies five nested cached calls
    below it. We could reach that depth: ``control`` or ``conjugate`` adds two calls, our own cached
    function is the third, and the measurement that uncomputes an AND lies two calls further down.

    So the actions are inlined, as caching them with ``qache`` would add another call. And
    ``measure_unless`` puts a measurement just one call below ours. That measurement never runs, so
    it costs no gate.
    """
    for _ in when(has_gates):
        measure_unless(has_gates)
        for action in actions:
            tracers, structure = jax.tree.flatten(_Packed.of(action.args))
            routine = _traced_once(action.routine, structure, *map(jax.typeof, tracers))
            (routine.inverse() if action.inverse else routine).embedd(*tracers, inline=True)


@custom_inversion
def measure_unless(condition: Condition, inv: bool = False) -> None:
    """Measure a new qubit if the condition is false.

    Qrisp cannot invert a measurement, so ``custom_inversion`` makes this function its own inverse.
    """
    for _ in when(condition ^ True):
        measure(QuantumVariable(1, name=unique_name("unused") + "*")[0])


@lru_cache(maxsize=256)
def _traced_once(routine: Callable[..., None], structure: Any, *types: object) -> Jaspr:
    traced: Jaspr = make_jaspr(lambda *leaves: routine(*structure.unflatten(leaves).unpacked()))(
        *types
    )
    return traced
