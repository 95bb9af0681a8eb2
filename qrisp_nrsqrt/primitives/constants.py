"""Classical fixed-point numbers, whose bits a circuit can read even at a traced position."""

from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

import jax
from jax.tree_util import register_static

from qrisp_nrsqrt.primitives.sizes import Condition, Format, Size, at_least, at_most, is_traced

#: A stand-in for an infinite position. It is beyond the bits of every variable, but small enough
#: that sums of such positions do not overflow Jasp's 64-bit integers.
FAR_POSITION = 2**50
#: How many leading bits of a constant ``Constant.floor`` can return. They fit a 64-bit integer.
FLOOR_BITS = 56


@register_static
@dataclass(frozen=True)
class Constant:
    """The number ``mantissa * 2**exponent``, whose bits are read in two's complement.

    The mantissa is odd, so ``exponent`` is the position of the lowest set bit. The only exception
    is ``ZERO``.
    """

    mantissa: int
    exponent: int

    @staticmethod
    def of(value: Fraction) -> "Constant":
        """Convert a fraction whose denominator is a power of two."""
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
        """The position just above the highest set bit of ``abs(self)``.

        From there up, every bit of the constant equals its sign.
        """
        return self.exponent + self.mantissa.bit_length() if self else -FAR_POSITION

    def bit(self, position: Size) -> Condition:
        """Return whether the bit of weight ``2**position`` is set."""
        if not self:
            return False
        index = position - self.exponent
        if isinstance(index, int):
            return index >= 0 and self.mantissa >> index & 1 == 1
        # The mantissa may be too long for JAX to shift, so a traced index selects one of its 32-bit
        # words. The first word holds the zeros below the mantissa, and the last holds only sign
        # bits.
        count = self.mantissa.bit_length() // 32 + 2
        words = [0, *(self.mantissa >> 32 * i & 2**32 - 1 for i in range(count))]
        word = jax.lax.select_n(at_most(at_least((index >> 5) + 1, 0), count), *words)
        return word >> (index & 31) & 1 == 1

    def end_of_run(self, bit: Condition, start: Size, end: Size) -> Size:
        """Return the first position in ``range(start, end)`` whose bit is not ``bit``.

        If there is no such position, return ``end``.
        """

        def step(_: object, position: Size) -> Size:
            return position + (self.bit(position) == bit)

        if is_traced(bit, start, end):
            # Jasp cannot compile a ``while_loop`` that carries a single value. So this loop always
            # runs to the end, and the position stops advancing at the first different bit.
            found: Size = jax.lax.fori_loop(start, end, step, start)
            return found
        return next((i for i in range(start, end) if self.bit(i) != bit), end)

    def floor(self, unit: Size) -> Size:
        """Return ``floor(self / 2**unit)``. ``unit`` must be at least ``top - FLOOR_BITS``."""
        if not self:
            return 0
        finest_exponent = self.top - FLOOR_BITS
        leading = self.mantissa << FLOOR_BITS >> self.top - self.exponent
        return leading >> at_most(unit - finest_exponent, FLOOR_BITS + 1)


#: Zero has no set bit. Its ``exponent`` is far above every position and its ``top`` is far below,
#: so it never widens a format.
ZERO = Constant(0, FAR_POSITION)

#: What is known about an operand when a circuit is planned: a variable's format, or a constant.
FormatOrConstant: TypeAlias = Format | Constant
