"""Every out-of-place operation, as one forward pass::

    load  ->  core  ->  deliver

A scope is the pass, and later its inverse. A function is the pass, a copy of the result and the
inverse, and only that copy needs a control.
"""

from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import dataclass

from jax.tree_util import register_dataclass

from qrisp_nrsqrt.arithmetic.masking import copy_register, xor_register
from qrisp_nrsqrt.arithmetic.operands import Operand
from qrisp_nrsqrt.arithmetic.rounding import write_rounded
from qrisp_nrsqrt.circuits.circuit import Circuit
from qrisp_nrsqrt.circuits.cores import Core, Site, Unrounded
from qrisp_nrsqrt.circuits.plan import Control, Plan
from qrisp_nrsqrt.gates import Register
from qrisp_nrsqrt.sizes import Condition, Size


@register_dataclass
@dataclass(frozen=True)
class Pipeline(Circuit):
    changes_inputs = False

    core: Core

    @property
    def width(self) -> Size:
        return self.core.width

    @property
    def exponent(self) -> Size | None:
        return self.core.exponent

    @property
    def working_bits(self) -> Size:
        return self.core.working_bits

    @property
    def acts(self) -> Condition:
        return self.core.acts

    @property
    def leaves_garbage(self) -> bool:
        return self.opens_scope

    @property
    def way_out(self) -> str:
        return self.core.way_out

    def plan(
        self, plan: Plan, inputs: Sequence[Operand], result: Register, controls: list[Control]
    ) -> None:
        plan.keeps_carries = self.low_t
        masks = controls + self.core.load.masks(inputs)
        if not masks and not self.opens_scope and self.core.plan_alone(plan, inputs, result):
            return
        site = Site(result if self.opens_scope else None, is_masked=bool(masks))
        unrounded = self.core.plan(plan, inputs, site)
        if unrounded.floor is not result:
            self._deliver(plan, unrounded, result, masks)

    def _deliver(
        self, plan: Plan, unrounded: Unrounded, result: Register, masks: list[Control]
    ) -> None:
        """Write the result where every mask holds. A function then undoes all else."""
        source, round_up, ends_on_a_carry = unrounded
        if masks and round_up is not None:
            rounded = plan.take(self.width)
            plan.run(write_rounded, source, round_up, rounded)
            source, round_up = rounded, None
            if ends_on_a_carry and not self.opens_scope:
                # Qrisp cancels those two ANDs, if no gate between them reuses the carry's qubit.
                plan.vacant = None
        with nullcontext() if self.opens_scope else plan.undoing(), plan.all_hold(masks) as enable:
            if round_up is not None:
                plan.run(write_rounded, source, round_up, result)
            elif enable is None or self.opens_scope:
                plan.run(copy_register, enable, source, result)
            else:
                # Where a control is off, the caller's register may hold anything.
                plan.run(xor_register, enable, source, result, plan.take(1))
