"""The function stages, which turn the input stage's integer ``N`` into an unrounded result.

Each function stage is a subclass of ``Pipeline``.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import ClassVar

from qrisp_nrsqrt.arithmetic.controlled_copies import fan_out_first
from qrisp_nrsqrt.arithmetic.operands import Operand
from qrisp_nrsqrt.circuits import subcircuits
from qrisp_nrsqrt.circuits.input_stages import ExactInputStage, RadicandStage
from qrisp_nrsqrt.circuits.pipeline import Destination, Pipeline, Unrounded
from qrisp_nrsqrt.circuits.plan import Action, Control, Plan
from qrisp_nrsqrt.circuits.widths import Rounding, reciprocal_width, root_width, rounded_root_width
from qrisp_nrsqrt.primitives.gates import Register, length, x
from qrisp_nrsqrt.primitives.sizes import STATIC, Condition, Size, at_least, choose, pytree


@pytree
class ExactValue(Pipeline):
    """The result is ``N`` itself, as for a sum of squares or a product."""

    input_stage: ExactInputStage

    @property
    def width(self) -> Size:
        return self.input_stage.bits + self.signed

    @property
    def exponent(self) -> Size:
        return self.input_stage.exponent

    @property
    def signed(self) -> bool:
        return self.input_stage.signed

    @property
    def has_gates(self) -> Condition:
        return self.input_stage.is_empty ^ True

    def plan(
        self, plan: Plan, inputs: Sequence[Operand], result: Register, controls: list[Control]
    ) -> None:
        if not self.signed or self.opens_scope:
            super().plan(plan, inputs, result, controls)
            return
        super().plan(plan, inputs, result[0 : self.width], controls)
        # An ``out`` that is wider than the result needs the sign in its extra qubits. The fan-out
        # after the circuit copies it there. The fan-out before the circuit does nothing to a clean
        # ``out``. It is needed where a control is off: there ``out`` may hold any value, and the
        # two fan-outs cancel.
        sign_extension = Action(fan_out_first, (result[self.width - 1 : length(result)],))
        plan.actions = [sign_extension, *plan.actions, sign_extension]

    def plan_unrounded(
        self, plan: Plan, inputs: Sequence[Operand], destination: Destination
    ) -> Unrounded:
        return Unrounded(self.input_stage.plan_result(plan, inputs, destination.direct_target))

    def plan_uncontrolled_function(
        self, plan: Plan, inputs: Sequence[Operand], result: Register
    ) -> bool:
        # No inverse pass follows, so keeping the carries would save nothing.
        plan.keeps_carries = False
        self.input_stage.plan_result_without_garbage(plan, inputs, result)
        return True


@pytree
class IsNegative(Pipeline):
    """The result is one qubit, which is 1 where ``N`` is negative."""

    width = 1
    exponent = None

    input_stage: ExactInputStage

    def plan_unrounded(
        self, plan: Plan, inputs: Sequence[Operand], destination: Destination
    ) -> Unrounded:
        value, bits = (
            self.input_stage.plan_result(plan, inputs, destination.direct_target),
            self.input_stage.bits,
        )
        return Unrounded(
            value[bits : bits + 1]
            if destination.direct_target is None
            else destination.direct_target
        )


@pytree
class IsNotNegative(IsNegative):
    """The result is one qubit, which is 1 where ``N`` is 0 or more."""

    def plan_unrounded(
        self, plan: Plan, inputs: Sequence[Operand], destination: Destination
    ) -> Unrounded:
        sign = super().plan_unrounded(plan, inputs, destination)
        plan.append(x, sign.floor[0])
        return sign


@dataclass(frozen=True)
class RoundedPipeline(Pipeline):
    """A pipeline whose result is rounded to a multiple of ``2**-prec``."""

    #: Whether the user may leave out ``prec``.
    has_default_prec: ClassVar[bool]

    input_stage: RadicandStage
    prec: Size
    rounding: Rounding = field(metadata=STATIC)

    @property
    def exponent(self) -> Size:
        return -self.prec

    @property
    def remedy(self) -> str:
        return f"a lower prec or {self.input_stage.remedy}"


@pytree
class SquareRoot(RoundedPipeline):
    """The square root. In units of ``2**-prec``, the result is ``sqrt(N * 2**shift)``, rounded.

    Here ``shift`` is ``2 * prec`` plus the input stage's exponent. The floor of the result is the
    integer root of ``floor(N * 2**shift)``. The other roundings take one more step of the
    recurrence, whose root bit is the guard bit. For "nearest", the guard bit has the weight 1/2 and
    is added to the floor. For "ceil", the extra step reads two zeros, and its remainder shows
    whether the floor is exact.
    """

    has_default_prec = True

    @cached_property
    def width(self) -> Size:
        return rounded_root_width(self.input_stage.bits, self._shift, self.rounding)

    @property
    def working_bits(self) -> Size:
        scaled_bits = self.input_stage.bits + self._shift
        return (
            scaled_bits
            if self.input_stage.stays_on_input
            else at_least(scaled_bits, self.input_stage.bits)
        )

    @property
    def has_gates(self) -> Condition:
        return self.input_stage.bits + (self._shift if self.rounding == "floor" else 0) > 0

    @cached_property
    def _shift(self) -> Size:
        return choose(self.input_stage.is_empty, 0, 2 * self.prec + self.input_stage.exponent)

    def plan_unrounded(
        self, plan: Plan, inputs: Sequence[Operand], destination: Destination
    ) -> Unrounded:
        value = self.input_stage.plan_radicand(
            plan, inputs, borrowable=destination.result, clean_up=False
        )
        # The recurrence overwrites its radicand. The body of a scope may read the input, so a scope
        # works on a copy. A function such as ``q_sqrt`` needs no copy, because it restores the
        # input before it returns.
        copy = self.input_stage.stays_on_input and destination.result is not None
        radicand = subcircuits.scaled_radicand(
            value, self._shift + 2 * (self.rounding == "nearest"), copy=copy
        )
        if self.rounding == "floor":
            root = (
                plan.allocate(self.width)
                if destination.direct_target is None
                else destination.direct_target
            )
            subcircuits.plan_integer_root(plan, radicand, root, finish=False)
            return Unrounded(root)
        width = root_width(self.input_stage.bits + self._shift)
        guarded = plan.allocate(width + 1)
        if self.rounding == "nearest":
            # Under a control, the output stage needs a register for the rounded value. Finishing
            # the last step frees qubits for it.
            subcircuits.plan_integer_root(plan, radicand, guarded, finish=destination.is_controlled)
            return Unrounded(guarded[1 : width + 1], guarded[0], ends_by_uncomputing_a_carry=True)
        radicand = replace(radicand, zeros=radicand.zeros + 2)
        work = subcircuits.plan_integer_root(plan, radicand, guarded, finish=True)
        inexact = subcircuits.plan_inexact_root(plan, guarded, work, radicand.dropped)
        return Unrounded(guarded[1 : width + 1], inexact)

    def plan_uncontrolled_function(
        self, plan: Plan, inputs: Sequence[Operand], result: Register
    ) -> bool:
        if self.rounding != "floor" or plan.keeps_carries:
            return False
        value = self.input_stage.plan_radicand(plan, inputs, borrowable=None, clean_up=False)
        with plan.uncomputing():
            subcircuits.plan_root_without_garbage(
                plan, subcircuits.scaled_radicand(value, self._shift, copy=False), result
            )
        return True


@pytree
class ReciprocalRoot(RoundedPipeline):
    """The reciprocal square root. In units of ``2**-prec``, it is ``sqrt(2**shift / N)``, rounded.

    Here ``shift`` is ``2 * prec`` minus the input stage's exponent. The unrounded result equals
    ``sqrt(N * 2**shift) / N``. As ``N`` is an integer, its floor is exactly
    ``isqrt(N * 2**shift) // N``: one root and one division. For ``N = 0`` the result saturates,
    which means that all its bits are 1.
    """

    has_default_prec = False

    @cached_property
    def width(self) -> Size:
        return reciprocal_width(self._shift - self.input_stage.min_log2, self.rounding)

    @property
    def working_bits(self) -> Size:
        return at_least(self.input_stage.bits, 1) + at_least(self._shift, 0)

    @cached_property
    def _shift(self) -> Size:
        return 2 * self.prec - self.input_stage.exponent

    def plan_unrounded(
        self, plan: Plan, inputs: Sequence[Operand], destination: Destination
    ) -> Unrounded:
        # The root and the division need the most qubits, so the input stage frees what it can.
        value = self.input_stage.plan_radicand(
            plan, inputs, borrowable=destination.result, clean_up=True
        )
        # An input that is only a sign has no value bits, but the divisor needs at least one qubit.
        value = plan.join(value, plan.allocate(choose(self.input_stage.is_empty, 1, 0)))
        guard_bits = 1 if self.rounding == "nearest" else 0
        shift = self._shift + 2 * guard_bits
        if self.rounding == "floor":
            quotient = (
                plan.allocate(self.width)
                if destination.direct_target is None
                else destination.direct_target
            )
            subcircuits.plan_reciprocal_root(plan, value, shift, quotient)
            return Unrounded(quotient)
        # A saturated quotient must not be rounded up, and recognising one takes two quotient bits.
        quotient = plan.allocate(at_least(self.width + guard_bits, 2))
        subcircuits.plan_reciprocal_root(plan, value, shift, quotient)
        if self.rounding == "nearest":
            floor = quotient[1 : length(quotient)]
            round_up = subcircuits.plan_round_up_unless_saturated(plan, quotient, quotient[0])
            return Unrounded(floor, round_up, ends_by_uncomputing_a_carry=True)
        inexact = subcircuits.plan_inexact_reciprocal(plan, quotient, value, shift)
        return Unrounded(
            quotient[0 : self.width],
            subcircuits.plan_round_up_unless_saturated(plan, quotient, inexact),
        )
