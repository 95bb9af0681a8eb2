"""Placing a circuit under Jasp."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import TypeVar

import jax
import jax.numpy as jnp
from qrisp import QuantumVariable, custom_control, invert, qache

from qrisp_nrsqrt.circuits.plan import Action, Plan
from qrisp_nrsqrt.gates import Qubit, Register, length, when
from qrisp_nrsqrt.placement.boolean_simulation import is_simulating, raise_unless_whole
from qrisp_nrsqrt.placement.call import Call
from qrisp_nrsqrt.placement.variables import register_of, unique_name
from qrisp_nrsqrt.sizes import Condition, Size

_Tree = TypeVar("_Tree")


def place(call: Call) -> None:
    square_root(_with_arrays(replace(call, simulated=is_simulating())))


def open_scope(call: Call) -> Callable[[], None]:
    """Place the circuit, and return the function that undoes it."""
    call = replace(call, simulated=is_simulating())
    plan = _TracedPlan(call, None) if call.circuit.leaves_garbage else None

    def forward() -> None:
        if plan is None:
            place(call)
        else:
            root_pass(_with_arrays(plan.actions), _with_arrays(plan.acts))

    def undo() -> None:
        with invert():
            forward()
        if plan is not None:
            plan.free()

    forward()
    return undo


@custom_control
def square_root(call: Call, ctrl: Qubit | None = None) -> None:
    plan = _TracedPlan(call, None if call.circuit.opens_scope else ctrl)
    _place_actions(plan.actions, plan.acts)
    plan.free()


@custom_control
def root_pass(actions: list[Action], acts: Condition, ctrl: Qubit | None = None) -> None:
    """A scope's pass, which its own inverse follows: it has no use for the control."""
    _place_actions(actions, acts)


class _TracedPlan(Plan):
    """The plan of a call, on variables that it allocates."""

    def __init__(self, call: Call, control: Qubit | None) -> None:
        super().__init__(call.circuit.keeps_carries)
        self._variables: list[QuantumVariable] = []
        self._sizes: list[tuple[Register, Size]] = []
        controls = [] if control is None else [(control, True)]
        call.circuit.plan(self, call.inputs, call.result, controls)
        self.acts = call.circuit.acts & call.formats_fit
        if call.simulated:
            sizes = [*self._sizes, (call.result, call.circuit.width)]
            self.acts = raise_unless_whole(self.acts, sizes)

    def new_qubits(self, size: Size) -> Register:
        variable = QuantumVariable(size, name=unique_name("scratch") + "*")
        self._variables.append(variable)
        qubits = register_of(variable)
        self._sizes.append((qubits, size))
        return qubits

    def join(self, first: Register, *higher: Register) -> Register:
        joined = super().join(first, *higher)
        self._sizes.append((joined, sum(map(length, higher), length(first))))
        return joined

    def free(self) -> None:
        for variable in reversed(self._variables):
            variable.delete()


def _place_actions(actions: list[Action], acts: Condition) -> None:
    for _ in when(acts):
        for action in actions:
            replace(
                action, stage=_traced_once(action.stage), args=_with_arrays(action.args)
            ).place()


@cache
def _traced_once(stage: Callable[..., None]) -> Callable[..., None]:
    traced: Callable[..., None] = qache(stage)
    return traced


def _with_arrays(tree: _Tree) -> _Tree:
    """One dtype for every size, so that one trace serves them all."""

    def as_array(leaf: object) -> object:
        if isinstance(leaf, bool):
            return jnp.bool(leaf)
        return jnp.int64(leaf) if isinstance(leaf, int) else leaf

    converted: _Tree = jax.tree.map(as_array, tree)
    return converted
