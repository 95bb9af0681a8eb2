"""The first part of the pipeline: from the inputs to one integer ``N`` on a register."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import zip_longest
from typing import ClassVar, cast

from qrisp_nrsqrt.arithmetic.difference import subtract
from qrisp_nrsqrt.arithmetic.operands import Number, Operand, xor_bits
from qrisp_nrsqrt.circuits import subcircuits, widths
from qrisp_nrsqrt.circuits.plan import Control, Plan
from qrisp_nrsqrt.circuits.spec import not_negative
from qrisp_nrsqrt.primitives.constants import ZERO, Constant, FormatOrConstant
from qrisp_nrsqrt.primitives.gates import Register, length
from qrisp_nrsqrt.primitives.sizes import Condition, Format, Size, at_least, at_most, pytree


@dataclass(frozen=True)
class InputStage(ABC):
    """It stands for ``N * 2**exponent``. Its inputs are the sides that are no constants."""

    #: Whether ``N`` stays on the input's own qubits.
    is_input: ClassVar[bool] = False
    remedy: ClassVar[str]

    values: tuple[FormatOrConstant, ...]
    #: What each value is measured from, if anything.
    origin: tuple[FormatOrConstant, ...] = ()
    softening: Constant = ZERO

    @property
    @abstractmethod
    def bits(self) -> Size: ...

    @property
    @abstractmethod
    def exponent(self) -> Size: ...

    @property
    def is_empty(self) -> Condition:
        """Whether ``N`` has no bit at all."""
        return False

    @property
    def signed(self) -> bool:
        """Whether a sign follows its ``bits``, and is part of its value."""
        return False

    @property
    def least_bit(self) -> Size:
        """No ``N`` above 0 is below ``2**least_bit``."""
        return 0

    @cached_property
    def finest_exponent(self) -> Size:
        """The exponent of the finest step that any input or constant has."""
        sides = (*self.values, *self.origin, self.softening)
        return reduce(at_most, [side.exponent for side in sides if side])

    def masks(self, inputs: Sequence[Operand]) -> list[Control]:
        """What has to hold for a result other than 0."""
        return []

    @abstractmethod
    def plan(
        self,
        plan: Plan,
        inputs: Sequence[Operand],
        *,
        onto: Register | None = None,
        idle: Register | None = None,
        tidy: bool = False,
    ) -> Register:
        """Return the register of ``N``, whose top is ``onto`` if it is not the input's.

        Its adders may use the clean register ``idle``. If it is to be ``tidy``, a compact plan
        leaves no garbage, and the undoing takes some ANDs more.
        """

    def _numbers(self, inputs: Sequence[Operand]) -> list[tuple[Number, Number]]:
        """Each value and its origin."""
        operands = iter(inputs)
        values, origin = (
            [side if isinstance(side, Constant) else next(operands) for side in sides]
            for sides in (self.values, self.origin)
        )
        return list(zip_longest(values, origin, fillvalue=ZERO))


@pytree
class Radicand(InputStage):
    """The one value as it stands, without its sign."""

    is_input = True
    remedy = "a narrower radicand"

    @property
    def bits(self) -> Size:
        return cast(Format, self.values[0]).bits

    @property
    def exponent(self) -> Size:
        return self.finest_exponent

    @property
    def is_empty(self) -> Condition:
        return self.bits == 0

    def masks(self, inputs: Sequence[Operand]) -> list[Control]:
        return not_negative(inputs[0])

    def plan(self, plan: Plan, inputs: Sequence[Operand], **_: object) -> Register:
        return inputs[0].value


@pytree
class SumOfSquares(InputStage):
    """The square of each value less its origin, and that of the softening."""

    remedy = "fewer or narrower coordinates and constants"

    @cached_property
    def bits(self) -> Size:
        return at_least(widths.top_of_squares(self._pairs, self.softening) - self.exponent, 1)

    @cached_property
    def exponent(self) -> Size:
        return 2 * self.finest_exponent

    @cached_property
    def least_bit(self) -> Size:
        return at_least(widths.top_of_least_squares(self._pairs, self.softening) - self.exponent, 0)

    @property
    def _pairs(self) -> list[tuple[Format, FormatOrConstant]]:
        pairs = zip_longest(self.values, self.origin, fillvalue=ZERO)
        return [(cast(Format, value), origin) for value, origin in pairs]

    def plan(
        self,
        plan: Plan,
        inputs: Sequence[Operand],
        *,
        onto: Register | None = None,
        idle: Register | None = None,
        tidy: bool = False,
    ) -> Register:
        total = plan.take(self.bits) if onto is None else onto
        start = len(plan.actions)
        numbers = self._numbers(inputs)
        terms = [
            self._difference(plan, a, b, *sides) if b else cast(Operand, a)
            for (a, b), sides in zip(numbers, self._pairs, strict=True)
        ]
        subtracting = plan.actions[start:]
        self._add_squares(plan, terms, total, idle)
        if tidy and not plan.keeps_carries:
            plan.undo(subtracting)
            for term, (_, origin) in zip(terms, numbers, strict=True):
                if origin:
                    plan.vacate(term.qubits)
        return total

    @staticmethod
    def _difference(
        plan: Plan, a: Number, b: Number, value: Format, origin: FormatOrConstant
    ) -> Operand:
        form = widths.difference_format(value, origin)
        qubits, spare = plan.take(form.bits + 1), plan.take(1)
        plan.run(subtract, a, b, form.exponent, qubits, spare[0])
        plan.vacate(spare)
        return Operand(qubits, form)

    def _add_squares(
        self, plan: Plan, terms: Sequence[Operand], total: Register, idle: Register | None
    ) -> None:
        grid = reduce(at_most, [term.form.exponent for term in terms])
        coordinates = [Operand(t.qubits, t.form.scaled(-grid)) for t in terms]
        square, upper = self.softening.squared(), total
        if square:
            # Below the squares of the coordinates, the sum has constant bits.
            end = length(total)
            low = at_most(2 * grid - self.exponent, end)
            plan.run(xor_bits, square, self.exponent, total[0:low])
            upper = total[low:end]
        subcircuits.sum_of_squares(plan, coordinates, square, 2 * grid, upper, idle)
