"""The input stages, which compute one integer ``N`` from the inputs.

A ``RadicandStage`` computes an ``N`` that goes into a root. An ``ExactInputStage`` computes an
``N`` that is itself the result, or whose sign is the result. A sum of squares can serve as either.
``comparisons.py`` and ``products.py`` each hold one more ``ExactInputStage``.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property, reduce
from itertools import zip_longest
from typing import ClassVar, cast

from qrisp_nrsqrt.arithmetic.difference import subtract
from qrisp_nrsqrt.arithmetic.operands import Number, Operand, xor_bits
from qrisp_nrsqrt.circuits import subcircuits, widths
from qrisp_nrsqrt.circuits.plan import Control, Plan
from qrisp_nrsqrt.circuits.spec import not_negative_controls
from qrisp_nrsqrt.primitives.constants import ZERO, Constant, FormatOrConstant
from qrisp_nrsqrt.primitives.gates import Register, length
from qrisp_nrsqrt.primitives.sizes import Condition, Format, Size, at_least, at_most, pytree


class InputStage(ABC):
    """A stage that computes an integer ``N``, which stands for the number ``N * 2**exponent``.

    A subclass describes its numbers in its fields, as a ``Format`` for a variable and as a
    ``Constant`` otherwise. The methods' argument ``inputs`` has one operand for each such
    ``Format``, in the order of the fields.
    """

    #: The words that complete "Use ..." in the error message for a stage that is too large.
    remedy: ClassVar[str]

    @property
    @abstractmethod
    def bits(self) -> Size:
        """The width of ``N``, not counting a sign."""

    @property
    @abstractmethod
    def exponent(self) -> Size: ...

    @property
    def is_empty(self) -> Condition:
        """Whether ``N`` has no bit that could be set, so that it is always 0."""
        return False

    def controls(self, inputs: Sequence[Operand]) -> list[Control]:
        """Return the stage's own controls. Where one of them is off, the result is 0."""
        return []


class RadicandStage(InputStage):
    """A stage whose ``N`` goes into a square root or a reciprocal square root."""

    #: Whether the register of ``N`` consists of the input's own qubits.
    stays_on_input: ClassVar[bool] = False

    @property
    @abstractmethod
    def finest_exponent(self) -> Size:
        """The lowest exponent that any input or constant has."""

    @property
    def min_log2(self) -> Size:
        """A bound such that every ``N`` above 0 is at least ``2**min_log2``."""
        return 0

    @abstractmethod
    def plan_radicand(
        self, plan: Plan, inputs: Sequence[Operand], borrowable: Register | None, clean_up: bool
    ) -> Register:
        """Plan the stage, and return the register of ``N``.

        The adders may use the clean register ``borrowable`` for their carries. If ``clean_up`` is
        true and carries are not kept, the stage uncomputes its garbage at once. That frees qubits,
        but costs more ANDs, because the inverse pass has to compute the garbage again.
        """


class ExactInputStage(InputStage):
    """A stage whose ``N`` is the result of the call, or whose sign is the result."""

    @property
    def signed(self) -> bool:
        """Whether the result is signed, so that a sign qubit follows the ``bits``."""
        return False

    @abstractmethod
    def plan_result(self, plan: Plan, inputs: Sequence[Operand], onto: Register | None) -> Register:
        """Plan the stage, and return the register of ``N``.

        If the clean register ``onto`` is given, the stage writes the call's result there. For a
        comparison ``onto`` receives only the sign of ``N``, and for the other stages all of ``N``.
        """

    def plan_result_without_garbage(
        self, plan: Plan, inputs: Sequence[Operand], result: Register
    ) -> None:
        """Plan ``N`` onto the whole of ``result``, and leave every ancilla clean."""
        self.plan_result(plan, inputs, result)


def as_numbers(formats: Sequence[FormatOrConstant], inputs: Sequence[Operand]) -> list[Number]:
    """Replace each format by the next of the inputs, and keep the constants."""
    operands = iter(inputs)
    return [each if isinstance(each, Constant) else next(operands) for each in formats]


@pytree
class Radicand(RadicandStage):
    """``N`` is the value bits of the one input. A negative input gives the result 0."""

    stays_on_input = True
    remedy = "a narrower radicand"

    form: Format

    @property
    def bits(self) -> Size:
        return self.form.bits

    @property
    def exponent(self) -> Size:
        return self.form.exponent

    @property
    def finest_exponent(self) -> Size:
        return self.form.exponent

    @property
    def is_empty(self) -> Condition:
        return self.bits == 0

    def controls(self, inputs: Sequence[Operand]) -> list[Control]:
        return not_negative_controls(inputs[0])

    def plan_radicand(
        self, plan: Plan, inputs: Sequence[Operand], borrowable: Register | None, clean_up: bool
    ) -> Register:
        """Return the input's qubits. This stage has no gates, ancillas or garbage."""
        return inputs[0].value


@pytree
class SumOfSquares(RadicandStage, ExactInputStage):
    """The squared distance of a point from an origin, plus the square of the softening.

    The *softening* is a constant that keeps a reciprocal distance finite at the origin.
    """

    remedy = "fewer or narrower coordinates and constants"

    coordinates: tuple[Format, ...]
    #: What each coordinate is measured from. An empty origin stands for zeros.
    origin: tuple[FormatOrConstant, ...] = ()
    softening: Constant = ZERO

    @cached_property
    def finest_exponent(self) -> Size:
        formats = (*self.coordinates, *self.origin, self.softening)
        return reduce(at_most, [each.exponent for each in formats if each])

    @cached_property
    def bits(self) -> Size:
        return at_least(widths.top_of_squares(self._pairs, self.softening) - self.exponent, 1)

    @cached_property
    def exponent(self) -> Size:
        return 2 * self.finest_exponent

    @cached_property
    def min_log2(self) -> Size:
        return at_least(widths.min_log2_of_squares(self._pairs, self.softening) - self.exponent, 0)

    @property
    def _pairs(self) -> list[tuple[Format, FormatOrConstant]]:
        pairs = zip_longest(self.coordinates, self.origin, fillvalue=ZERO)
        return [(cast(Format, coordinate), origin) for coordinate, origin in pairs]

    def plan_radicand(
        self, plan: Plan, inputs: Sequence[Operand], borrowable: Register | None, clean_up: bool
    ) -> Register:
        return self._plan_sum(plan, inputs, plan.allocate(self.bits), borrowable, clean_up)

    def plan_result(self, plan: Plan, inputs: Sequence[Operand], onto: Register | None) -> Register:
        total = plan.allocate(self.bits) if onto is None else onto
        return self._plan_sum(plan, inputs, total, borrowable=None, clean_up=False)

    def plan_result_without_garbage(
        self, plan: Plan, inputs: Sequence[Operand], result: Register
    ) -> None:
        self._plan_sum(plan, inputs, result, borrowable=None, clean_up=True)

    def _plan_sum(
        self,
        plan: Plan,
        inputs: Sequence[Operand],
        total: Register,
        borrowable: Register | None,
        clean_up: bool,
    ) -> Register:
        """Plan the differences from the origin, and the sum of their squares onto ``total``."""
        start, count = len(plan.actions), len(self.coordinates)
        origin_numbers = as_numbers(self.origin, inputs[count:])
        numbers = list(zip_longest(inputs[:count], origin_numbers, fillvalue=ZERO))
        terms = [
            self._plan_difference(plan, a, b, *formats) if b else cast(Operand, a)
            for (a, b), formats in zip(numbers, self._pairs, strict=True)
        ]
        subtracting = plan.actions[start:]
        self._plan_squares(plan, terms, total, borrowable)
        if clean_up and not plan.keeps_carries:
            plan.uncompute(subtracting)
            for term, (_, origin) in zip(terms, numbers, strict=True):
                if origin:
                    plan.release(term.qubits)
        return total

    @staticmethod
    def _plan_difference(
        plan: Plan, a: Number, b: Number, value: Format, origin: FormatOrConstant
    ) -> Operand:
        form = widths.difference_format(value, origin)
        qubits, ancilla = plan.allocate(form.bits + 1), plan.allocate(1)
        plan.append(subtract, a, b, form.exponent, qubits, ancilla[0])
        plan.release(ancilla)
        return Operand(qubits, form)

    def _plan_squares(
        self, plan: Plan, terms: Sequence[Operand], total: Register, borrowable: Register | None
    ) -> None:
        finest_exponent = reduce(at_most, [term.form.exponent for term in terms])
        coordinates = [Operand(t.qubits, t.form.scaled(-finest_exponent)) for t in terms]
        square, upper = self.softening.squared(), total
        if square:
            # If the softening is finer than the coordinates, the lowest bits of the sum come from
            # its square alone, and need no adder.
            end = length(total)
            low = at_most(2 * finest_exponent - self.exponent, end)
            plan.append(xor_bits, square, self.exponent, total[0:low])
            upper = total[low:end]
        subcircuits.plan_sum_of_squares(
            plan, coordinates, square, 2 * finest_exponent, upper, borrowable
        )
