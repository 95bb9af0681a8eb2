"""The in-place sum, ``|term>|total> -> |term>|total + term>``.

The sum is one adder, from the term's lowest bit up to the top of the total, and it wraps around. If
the term has bits below the total's resolution, the adder's carry in does the rounding. Under a
control, the adder adds a controlled copy of the term, and is not controlled itself.
"""

from collections.abc import Sequence
from dataclasses import field
from functools import cached_property

from qrisp_nrsqrt.arithmetic.adders import add_term, add_without_carry_in
from qrisp_nrsqrt.arithmetic.controlled_copies import copy_register
from qrisp_nrsqrt.arithmetic.operands import ControlledConstant, Operand, Term, xor_bit
from qrisp_nrsqrt.arithmetic.rounding import find_any_bit_set
from qrisp_nrsqrt.circuits.plan import Control, Plan
from qrisp_nrsqrt.circuits.spec import CircuitSpec
from qrisp_nrsqrt.circuits.widths import Rounding
from qrisp_nrsqrt.primitives.constants import Constant, FormatOrConstant
from qrisp_nrsqrt.primitives.gates import Qubit, Register, length
from qrisp_nrsqrt.primitives.sizes import STATIC, Condition, Format, Size, at_least, at_most, pytree


@pytree
class InPlaceSum(CircuitSpec):
    """The circuit of ``q_iadd``. The total is its result register, and the term is its input."""

    changes_inputs = False
    accumulates = True
    remedy = "a narrower total or term"

    total: Format
    term: FormatOrConstant
    rounding: Rounding = field(metadata=STATIC)

    @property
    def width(self) -> Size:
        return self.total.bits + self.total.signed

    @property
    def exponent(self) -> Size:
        return self.total.exponent

    @property
    def working_bits(self) -> Size:
        return self._end - self._lowest_read

    @property
    def has_gates(self) -> Condition:
        term, is_in_range = self.term, self._lowest < self._end
        if isinstance(term, Constant) or self.rounding == "ceil":
            return is_in_range
        # A term that lies wholly below the total's resolution may round to 0 for every value.
        if self.rounding == "nearest":
            return is_in_range & (term.top >= self.exponent)
        return is_in_range if term.signed else is_in_range & (term.top > self.exponent)

    @cached_property
    def _end(self) -> Size:
        """The position just above the total's last qubit."""
        return self.exponent + self.width

    @cached_property
    def _lowest(self) -> Size:
        """The position of the adder's lowest column."""
        return at_most(at_least(self.term.exponent, self.exponent), self._end)

    @cached_property
    def _lowest_read(self) -> Size:
        """The lowest position of the term that the adder or the rounding reads."""
        if self.rounding == "ceil" and isinstance(self.term, Format):
            return at_most(self.term.exponent, self._lowest)
        return self._lowest - (self.rounding == "nearest")

    def plan(
        self, plan: Plan, inputs: Sequence[Operand], result: Register, controls: list[Control]
    ) -> None:
        window = result[self._lowest - self.exponent : self.width]
        with plan.combined_control(controls) as control:
            start = len(plan.actions)
            term = self._plan_controlled_term(plan, inputs, control)
            round_up = None if self.rounding == "floor" else self._plan_round_up(plan, term)
            carries = plan.carries(at_least(self._end - self._lowest - 1, 0))
            with plan.uncomputing(start):
                if round_up is None:
                    plan.append(add_without_carry_in, window, term, self._lowest, carries)
                else:
                    plan.append(add_term, window, term, self._lowest, round_up, carries)

    def _plan_controlled_term(
        self, plan: Plan, inputs: Sequence[Operand], control: Qubit | None
    ) -> Term:
        """Return a number that equals the term where the control is 1, and 0 elsewhere.

        That takes 1 AND for each of the term's qubits that the sum reads.
        """
        if isinstance(self.term, Constant):
            return self.term if control is None else ControlledConstant(self.term, control)
        if control is None:
            return inputs[0]
        form = self.term
        first = at_most(at_least(self._lowest_read - form.exponent, 0), form.bits)
        end = at_least(at_most(self._end - form.exponent, form.bits + form.signed), first)
        controlled_copy = plan.allocate(end - first)
        plan.append(copy_register, control, inputs[0].qubits[first:end], controlled_copy)
        return Operand(
            controlled_copy, Format(form.bits - first, form.exponent + first, form.signed)
        )

    def _plan_round_up(self, plan: Plan, term: Term) -> Register:
        """Return one qubit that is 1 where the rounded term is its floor plus 1.

        For "nearest" that is the highest dropped bit, and for "ceil" the OR of all dropped bits.
        """
        if self.rounding == "ceil" and isinstance(term, Operand):
            dropped = at_least(self.exponent - term.form.exponent, 0)
            count = at_most(dropped, length(term.qubits))
            chain = plan.allocate(count + 1)
            plan.append(find_any_bit_set, term.qubits[0:count], chain)
            return chain[count : count + 1]
        position = self.exponent - 1
        if self.rounding == "ceil":
            # A constant's lowest bit is always set, so reading that one bit gives the OR.
            position = at_most(self.term.exponent, position)
        round_up = plan.allocate(1)
        plan.append(xor_bit, term, position, round_up[0])
        return round_up
