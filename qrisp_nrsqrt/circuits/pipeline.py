"""Every out-of-place operation, as one forward pass::

    load  ->  core  ->  deliver

A scope is the pass, and later its inverse. A function is the pass, a copy of the result and the
inverse, and only that copy needs a control.
"""

from abc import abstractmethod
from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from typing import NamedTuple

from qrisp_nrsqrt.arithmetic.controlled_copies import controlled_xor_register, copy_register
from qrisp_nrsqrt.arithmetic.operands import Operand
from qrisp_nrsqrt.arithmetic.rounding import write_rounded
from qrisp_nrsqrt.circuits.input_stages import InputStage
from qrisp_nrsqrt.circuits.plan import Control, Plan
from qrisp_nrsqrt.circuits.spec import CircuitSpec
from qrisp_nrsqrt.primitives.gates import Qubit, Register
from qrisp_nrsqrt.primitives.sizes import Size


class Destination(NamedTuple):
    """Where a forward pass stands."""

    #: A scope's result, which is clean until the pass writes it. ``None`` in a function.
    result: Register | None
    is_controlled: bool

    @property
    def direct_target(self) -> Register | None:
        """The register on which the pass may leave a result that needs no rounding up."""
        return None if self.is_controlled else self.result


class Unrounded(NamedTuple):
    floor: Register
    #: 1 where the result is the floor plus 1. ``None`` if it never is.
    round_up: Qubit | None = None
    #: Whether the pass ends by clearing a carry, which its inverse begins by computing again.
    ends_by_uncomputing_a_carry: bool = False


@dataclass(frozen=True)
class Pipeline(CircuitSpec):
    """Each subclass is a core."""

    changes_inputs = False

    input_stage: InputStage

    @property
    def working_bits(self) -> Size:
        return self.input_stage.bits

    @property
    def remedy(self) -> str:
        return self.input_stage.remedy

    @abstractmethod
    def plan_unrounded(
        self, plan: Plan, inputs: Sequence[Operand], destination: Destination
    ) -> Unrounded:
        """Plan the load and the core, which may leave garbage."""

    def plan_uncontrolled_function(
        self, plan: Plan, inputs: Sequence[Operand], result: Register
    ) -> bool:
        """Plan a function with no mask, if there is a cheaper way than a pass and its undoing."""
        return False

    def plan(
        self, plan: Plan, inputs: Sequence[Operand], result: Register, controls: list[Control]
    ) -> None:
        plan.keeps_carries = self.low_t
        controls = controls + self.input_stage.controls(inputs)
        if (
            not controls
            and not self.opens_scope
            and self.plan_uncontrolled_function(plan, inputs, result)
        ):
            return
        destination = Destination(
            result if self.opens_scope else None, is_controlled=bool(controls)
        )
        unrounded = self.plan_unrounded(plan, inputs, destination)
        if unrounded.floor is not result:
            self._plan_output_stage(plan, unrounded, result, controls)

    def _plan_output_stage(
        self, plan: Plan, unrounded: Unrounded, result: Register, controls: list[Control]
    ) -> None:
        """Write the result where every mask holds. A function then undoes all else."""
        source, round_up, ends_by_uncomputing_a_carry = unrounded
        if controls and round_up is not None:
            rounded = plan.allocate(self.width)
            plan.append(write_rounded, source, round_up, rounded)
            source, round_up = rounded, None
            if ends_by_uncomputing_a_carry and not self.opens_scope:
                # Qrisp cancels those two ANDs, if no gate between them reuses the carry's qubit.
                plan.free_qubits = None
        with (
            nullcontext() if self.opens_scope else plan.uncomputing(),
            plan.combined_control(controls) as control,
        ):
            if round_up is not None:
                plan.append(write_rounded, source, round_up, result)
            elif control is None or self.opens_scope:
                plan.append(copy_register, control, source, result)
            else:
                # Where a control is off, the caller's register may hold anything.
                plan.append(controlled_xor_register, control, source, result, plan.allocate(1))
