"""Plain numbers as a circuit reads them, also at a position that is only known at run time."""

from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

import jax
from jax.tree_util import register_static

from qrisp_nrsqrt.primitives.sizes import Condition, Format, Size, at_least, at_most, is_traced

#: A position beyond those of any variable, at which Jasp's 64-bit integers still add up.
FAR_POSITION = 2**50
#: The leading bits that ``Constant.floor`` can give.
FLOOR_BITS = 56


@register_static
@dataclass(frozen=True)
class Constant:
    """``mantissa * 2**exponent`` in two's complement. The mantissa is odd, but for ``ZERO``."""

    mantissa: int
    exponent: int

    @staticmethod
    def of(value: Fraction) -> "Constant":
        """For a value whose denominator is a power of two."""
        if not value:
            return ZERO
        zeros = (value.numerator & -value.numerator).bit_length() - 1
        return Constant(value.numerator >> zeros, zeros + 1 - value.denominator.bit_length())

    def __bool__(self) -> bool:
        return self.mantissa != 0

    def __neg__(self) -> "Constant":
        return Constant(-self.mantissa, self.exponent)

    def __abs__(self) -> "Constant":
        return Constant(abs(self.mantissa), self.exponent)

    def squared(self) -> "Constant":
        return Constant(self.mantissa**2, 2 * self.exponent)

    @property
    def signed(self) -> bool:
        return self.mantissa < 0

    @property
    def top(self) -> int:
        """The position above its magnitude, from which every bit is the sign."""
        return self.exponent + self.mantissa.bit_length() if self else -FAR_POSITION

    def bit(self, position: Size) -> Condition:
        """The bit whose weight is ``2**position``."""
        if not self:
            return False
        index = position - self.exponent
        if isinstance(index, int):
            return index >= 0 and self.mantissa >> index & 1 == 1
        # Words of 32 bits, from one of zeros below the mantissa to one of signs above it.
        count = self.mantissa.bit_length() // 32 + 2
        words = [0, *(self.mantissa >> 32 * i & 2**32 - 1 for i in range(count))]
        word = jax.lax.select_n(at_most(at_least((index >> 5) + 1, 0), count), *words)
        return word >> (index & 31) & 1 == 1

    def end_of_run(self, bit: Condition, start: Size, end: Size) -> Size:
        """The first position from ``start`` on that has another bit, or else ``end``."""

        def step(_: object, position: Size) -> Size:
            return position + (self.bit(position) == bit)

        if is_traced(bit, start, end):
            # Not ``while_loop``: Jasp cannot compile one that carries a single value.
            found: Size = jax.lax.fori_loop(start, end, step, start)
            return found
        return next((i for i in range(start, end) if self.bit(i) != bit), end)

    def floor(self, unit: Size) -> Size:
        """``floor(self / 2**unit)``, for a unit of ``top - WINDOW_BITS`` or more."""
        if not self:
            return 0
        finest_exponent = self.top - FLOOR_BITS
        leading = self.mantissa << FLOOR_BITS >> self.top - self.exponent
        return leading >> at_most(unit - finest_exponent, FLOOR_BITS + 1)


#: It has no lowest bit and no highest, so it never widens a format.
ZERO = Constant(0, FAR_POSITION)

#: One side of a difference.
FormatOrConstant: TypeAlias = Format | Constant
