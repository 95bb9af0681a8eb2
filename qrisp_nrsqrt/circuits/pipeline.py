"""The pipeline that every out-of-place operation follows. Its *forward pass* has three stages::

    input stage  ->  function stage  ->  output stage

- The input stage computes an integer ``N`` from the inputs, such as a sum of squares.
- The function stage computes a mathematical function of ``N``, such as its root. It gives the
  floor, and a qubit that says whether to round up.
- The output stage writes the rounded value into the result register.

The first two stages may leave garbage. What happens to it depends on how the user calls the
operation. A function such as ``q_sqrt`` uncomputes those two stages right after the output stage,
so under a control only the output stage has to be controlled. A scope such as ``sqrt_scope``
applies the forward pass before its body, and the inverse of the whole pass after it.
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
    """What the first two stages need to know about the result register."""

    #: The result register of a scope, which is clean until the pass writes it. It is ``None`` for a
    #: function, whose first two stages are uncomputed and so must not write the result.
    result: Register | None
    #: Whether the output stage has a control. The sign qubit of a signed radicand counts as one,
    #: because a negative radicand gives the result 0.
    is_controlled: bool

    @property
    def direct_target(self) -> Register | None:
        """The register onto which a stage may compute a result that needs no rounding, if any.

        The output stage is then left out, which saves a copy of the result.
        """
        return None if self.is_controlled else self.result


class Unrounded(NamedTuple):
    """What the function stage hands to the output stage."""

    floor: Register
    #: A qubit that is 1 where the result is ``floor + 1``, or ``None`` if the result is the floor.
    round_up: Qubit | None = None
    #: Whether the root or the division ends by uncomputing a carry. The inverse pass then begins by
    #: computing the same carry again, and Qrisp's compiler may cancel the two.
    ends_by_uncomputing_a_carry: bool = False


@dataclass(frozen=True)
class Pipeline(CircuitSpec):
    """An out-of-place operation. A subclass supplies the function stage."""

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
        """Plan the input stage and the function stage, which may leave garbage."""

    def plan_uncontrolled_function(
        self, plan: Plan, inputs: Sequence[Operand], result: Register
    ) -> bool:
        """Plan a shortcut for a call that has no control and opens no scope, if a shortcut exists.

        Return whether one was planned. If not, the plan is unchanged, and the call takes a forward
        pass and an inverse pass.
        """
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
        """Write the result where all controls are on. A function then uncomputes the rest."""
        source, round_up, ends_by_uncomputing_a_carry = unrounded
        if controls and round_up is not None:
            rounded = plan.allocate(self.width)
            plan.append(write_rounded, source, round_up, rounded)
            source, round_up = rounded, None
            if ends_by_uncomputing_a_carry and not self.opens_scope:
                # Qrisp's compiler cancels the carry's uncomputation against its recomputation, if
                # no gate between them reuses the qubit. Taking new ancillas from here on saves that
                # AND, and can cost qubits.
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
                # Where a control is off, the user's ``out`` may hold any value, so it cannot be the
                # target of an AND.
                plan.append(controlled_xor_register, control, source, result, plan.allocate(1))
