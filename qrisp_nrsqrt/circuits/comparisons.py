"""The input stage of a comparison, which computes the sign of ``left - right``."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import cast

from qrisp_nrsqrt.arithmetic.difference import compare_with_constant, subtract
from qrisp_nrsqrt.arithmetic.operands import Operand
from qrisp_nrsqrt.circuits.input_stages import ExactInputStage, as_numbers
from qrisp_nrsqrt.circuits.plan import Plan
from qrisp_nrsqrt.primitives.constants import Constant, FormatOrConstant
from qrisp_nrsqrt.primitives.gates import Register
from qrisp_nrsqrt.primitives.sizes import Condition, Format, Size, at_least, at_most, choose, pytree


@pytree
class Difference(ExactInputStage):
    """The difference ``left - right``, on only the columns that can affect its sign.

    At least one of the two numbers is a variable. Only the sign is meant to be read: the bits below
    it are garbage.
    """

    remedy = "narrower numbers"

    left: FormatOrConstant
    right: FormatOrConstant

    @property
    def bits(self) -> Size:
        """The number of columns below the sign."""
        return self._columns[1] - self.exponent

    @property
    def exponent(self) -> Size:
        return self._columns[0]

    @cached_property
    def _columns(self) -> tuple[Size, Size, Condition]:
        """The positions of the lowest column and the sign, and whether the sign can vary."""
        a, b = self.left, self.right
        if isinstance(a, Constant):
            return _columns_with_constant(cast(Format, b), a, propagating_bit=True)
        if isinstance(b, Constant):
            return _columns_with_constant(a, b, propagating_bit=b.exponent < a.exponent)
        # No borrow arises below the lowest bit of b, so the columns start there.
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
    """Return ``Difference._columns`` for a variable of this format and a constant.

    The borrow into the variable's lowest column is known. It passes unchanged through each column
    in which the constant's bit equals ``propagating_bit``, whatever the variable holds. So the
    comparison starts at the first column that has the other bit. There are three cases:

    - In ``constant - variable``, the borrow is 0 and passes through ones.
    - In ``variable - constant``, if the constant has a set bit below the variable's lowest bit, the
      borrow is 1 and passes through ones.
    - In any other ``variable - constant``, the borrow is 0 and passes through zeros.
    """
    top = form.top + form.signed
    lowest = constant.end_of_run(propagating_bit, form.exponent, top)
    fits = constant.top - (constant.mantissa == -1) <= form.top
    # If only the sign's column is left, the constant lies at an end of the signed range. A negative
    # constant lies below the whole of an unsigned range. Either way the sign is known.
    depends_on_qubits = fits & (lowest != form.top if form.signed else not constant.signed)
    return choose(depends_on_qubits, lowest, top), top, depends_on_qubits


def _with_gap_closed(form: Format, other: Format) -> Format:
    """Raise the exponent of a format whose bits all lie far below those of ``other``.

    This saves the empty columns between the two. Every magnitude of the new format is still below
    ``2**other.exponent``, so every comparison has the same outcome as before.
    """
    return replace(form, exponent=at_least(form.exponent, other.exponent - 1 - form.bits))
