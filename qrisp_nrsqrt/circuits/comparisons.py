"""The input stage of a comparison: ``left - right``, on the columns that decide its sign."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import cast

from qrisp_nrsqrt.arithmetic.difference import compare_with_constant, subtract
from qrisp_nrsqrt.arithmetic.operands import Operand
from qrisp_nrsqrt.circuits.input_stages import ResultStage, as_numbers
from qrisp_nrsqrt.circuits.plan import Plan
from qrisp_nrsqrt.primitives.constants import Constant, FormatOrConstant
from qrisp_nrsqrt.primitives.gates import Register
from qrisp_nrsqrt.primitives.sizes import Condition, Format, Size, at_least, at_most, choose, pytree


@pytree
class Difference(ResultStage):
    remedy = "narrower numbers"

    left: FormatOrConstant
    right: FormatOrConstant

    @property
    def bits(self) -> Size:
        """All but the sign, which comes after them."""
        return self._columns[1] - self.exponent

    @property
    def exponent(self) -> Size:
        return self._columns[0]

    @cached_property
    def _columns(self) -> tuple[Size, Size, Condition]:
        """The lowest position, that of the sign, and whether the sign depends on any qubit."""
        a, b = self.left, self.right
        if isinstance(a, Constant):
            return _columns_with_constant(cast(Format, b), a, propagating_bit=True)
        if isinstance(b, Constant):
            return _columns_with_constant(a, b, propagating_bit=b.exponent < a.exponent)
        a, b = _with_gap_closed(a, b), _with_gap_closed(b, a)
        top = at_least(a.top, b.top) + (a.signed or b.signed)
        return at_most(b.exponent, top), top, True

    def plan_result(self, plan: Plan, inputs: Sequence[Operand], onto: Register | None) -> Register:
        a, b = as_numbers((self.left, self.right), inputs)
        qubits = plan.join(plan.allocate(self.bits), plan.allocate(1) if onto is None else onto)
        ancilla = plan.allocate(1)
        if isinstance(a, Constant) or isinstance(b, Constant):
            plan.append(
                compare_with_constant, a, b, self.exponent, qubits, ancilla[0], self._columns[2]
            )
        else:
            rescaled = (
                replace(p, form=_with_gap_closed(p.form, q.form)) for p, q in ((a, b), (b, a))
            )
            plan.append(subtract, *rescaled, self.exponent, qubits, ancilla[0])
        plan.release(ancilla)
        return qubits


def _columns_with_constant(
    form: Format, constant: Constant, propagating_bit: Condition
) -> tuple[Size, Size, Condition]:
    """While the bound has the ``idle_bit``, the borrow stays what it was below the grid."""
    top = form.top + form.signed
    lowest = constant.end_of_run(propagating_bit, form.exponent, top)
    fits = constant.top - (constant.mantissa == -1) <= form.top
    # A bound that leaves the sign's column alone open lies at an end of the range.
    depends_on_qubits = fits & (lowest != form.top if form.signed else not constant.signed)
    return choose(depends_on_qubits, lowest, top), top, depends_on_qubits


def _with_gap_closed(form: Format, other: Format) -> Format:
    """Scaled up until it is just below every value of the other but 0, which keeps their order."""
    return replace(form, exponent=at_least(form.exponent, other.exponent - 1 - form.bits))
