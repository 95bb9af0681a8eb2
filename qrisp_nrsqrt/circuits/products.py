"""The input stage that multiplies two variables, or a variable and a constant."""

from collections.abc import Sequence
from functools import cached_property

from qrisp_nrsqrt.arithmetic.multiplication import digits_with_adder, multiply, multiply_by_constant
from qrisp_nrsqrt.arithmetic.operands import Operand
from qrisp_nrsqrt.circuits.input_stages import ExactInputStage
from qrisp_nrsqrt.circuits.plan import Plan
from qrisp_nrsqrt.primitives.constants import Constant, FormatOrConstant
from qrisp_nrsqrt.primitives.gates import Register, length
from qrisp_nrsqrt.primitives.sizes import (
    Condition,
    Format,
    Size,
    at_least,
    choose,
    is_known_zero,
    pytree,
)


@pytree
class Product(ExactInputStage):
    """The exact product of two factors. ``N`` is the product of their integer mantissas."""

    remedy = "narrower factors"

    first: Format
    second: FormatOrConstant

    @property
    def is_empty(self) -> bool:
        return not self.second

    @property
    def signed(self) -> bool:
        a, b = self.first, self.second
        return (a.signed and _can_be_positive(b)) or (b.signed and _can_be_positive(a))

    @cached_property
    def bits(self) -> Size:
        a, b = self.first, self.second
        if isinstance(b, Format):
            # An unsigned factor of one bit is 0 or 1, so it does not widen the other factor.
            has_one_bit_factor = (a.bits == 1) & (not a.signed) | (b.bits == 1) & (not b.signed)
            return a.bits + b.bits + (a.signed and b.signed) - choose(has_one_bit_factor, 1, 0)
        is_as_wide = b.mantissa == 1 or (b.mantissa == -1 and not a.signed)
        return a.bits + (0 if is_as_wide else b.mantissa.bit_length()) if b else 1

    @property
    def exponent(self) -> Size:
        return sum(factor.exponent for factor in (self.first, self.second) if factor)

    def plan_result(self, plan: Plan, inputs: Sequence[Operand], onto: Register | None) -> Register:
        size, factor = self.bits + self.signed, self.second
        total = plan.allocate(size) if onto is None else onto
        if isinstance(factor, Format):
            a, b = _in_cheaper_order(plan, *map(_as_integer, inputs))
            row, rows, finish = a.form.bits + 1, length(b.qubits) - 1, at_least(size - 2, 1)
            carries = plan.carries(at_least(row, finish), lambda: row * rows + finish)
            plan.append(multiply, total, a, b, carries)
        elif factor:
            a, rows = _as_integer(inputs[0]), len(digits_with_adder(factor))
            row = a.form.bits + 1 if rows else 0
            plan.append(
                multiply_by_constant, total, a, factor, plan.carries(row, lambda: row * rows)
            )
        return total


def _can_be_positive(factor: FormatOrConstant) -> bool:
    return factor.mantissa > 0 if isinstance(factor, Constant) else not is_known_zero(factor.bits)


def _as_integer(operand: Operand) -> Operand:
    """Return the same qubits, read with the exponent 0."""
    return Operand(operand.qubits, Format(operand.form.bits, 0, operand.form.signed))


def _in_cheaper_order(plan: Plan, a: Operand, b: Operand) -> tuple[Operand, Operand]:
    """Order the factors so that ``multiply`` takes fewer ANDs.

    ``multiply`` has one adder for each qubit of its second factor except the lowest. That factor is
    the unsigned factor if only one is unsigned, and otherwise the shorter factor.
    """
    if a.form.signed != b.form.signed:
        return (a, b) if a.form.signed else (b, a)
    # Under Jasp, which factor is shorter is known only at run time. So each factor is taken as a
    # slice, with traced bounds, of one register that holds both.
    both, signed = plan.join(a.qubits, b.qubits), a.form.signed

    def picked(is_first: Condition) -> Operand:
        start = choose(is_first, 0, a.form.bits + signed)
        bits = choose(is_first, a.form.bits, b.form.bits)
        return Operand(both[start : start + bits + signed], Format(bits, 0, signed))

    return picked(a.form.bits >= b.form.bits), picked(a.form.bits < b.form.bits)
