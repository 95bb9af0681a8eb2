"""Deciding whether a floor has to go up by one, and adding that one."""

from operator import mul

from qrisp import jrange

from qrisp_nrsqrt.arithmetic.carries import Carries
from qrisp_nrsqrt.arithmetic.controlled_copies import controlled_xor, copy_register, flip_register
from qrisp_nrsqrt.primitives.gates import (
    Qubit,
    Register,
    compute_and,
    cx,
    length,
    temporarily,
    when,
    x,
)
from qrisp_nrsqrt.primitives.sizes import Size, at_least, at_most


def write_rounded(floor: Register, round_up: Qubit, total: Register) -> None:
    """``total = floor + round_up`` on a clean register, which holds the carries: ``k - 1`` ANDs.

    ``total`` has ``k`` bits: as many as ``floor``, or one more.
    """
    cx(round_up, total[0])
    for i in jrange(length(total) - 1):
        compute_and(total[i], floor[i], total[i + 1])
    copy_register(None, floor, total)


def find_inexact_root(
    guarded_root: Register, remainder: Register, dropped: Register, chain: Register
) -> None:
    """Put "the floor is not the root" on the last qubit of the clean ``chain``: 1 AND a qubit.

    ``guarded_root`` is from one more step of the recurrence, on two zeros. The floor ``q`` is exact
    where no ``dropped`` bit of the radicand is set and that step has left ``-4q - 1``: its root bit
    is 0, and its remainder is ``~q`` from bit 2 up. The chain has a qubit for each bit of ``q`` and
    of ``dropped``.
    """
    end = length(guarded_root)
    copy_register(None, guarded_root[1:end], remainder[2 : end + 1])
    x(guarded_root[0])
    _and_all(guarded_root[0], remainder[2 : end + 1], chain)
    with temporarily(flip_register, dropped):
        _and_all(chain[end - 2], dropped, chain[end - 1 : length(chain)])
    x(chain[length(chain) - 1])


def find_inexact_reciprocal(
    quotient: Register, divisor: Register, shift: Size, inexact: Qubit, carries: Carries
) -> None:
    """Put "``quotient`` is not ``sqrt(2**shift / divisor)``" on a clean qubit.

    It is exact only for a divisor ``2**k`` and a quotient ``2**((shift - k)/2)``. A larger divisor
    gives a smaller quotient, so it is enough to find those two bits set: 1 AND for each ``k``.
    """
    x(inexact)
    # A quotient that lacks the top bits belongs to a divisor that is never small.
    first = at_least((shift >> 1) + 1 - length(quotient), 0)
    for i in jrange(first, count_exact_reciprocals(length(divisor), shift)):
        k = 2 * i + (shift & 1)
        controlled_xor(divisor[k], quotient[(shift >> 1) - i], inexact, carries.after(mul, i, 1))


def count_exact_reciprocals(divisor_bits: Size, shift: Size) -> Size:
    """How many divisors have an exact reciprocal root."""
    return at_least(at_most((divisor_bits + 1 - (shift & 1)) >> 1, (shift >> 1) + 1), 0)


def find_any_bit_set(bits: Register, chain: Register) -> None:
    """Put "a bit is set" on the last qubit of the clean ``chain``, which has one qubit more.

    That takes 1 AND for each bit after the first.
    """
    end = length(bits)
    for _ in when(end > 0):
        with temporarily(flip_register, bits):
            cx(bits[0], chain[1])
            _and_all(chain[1], bits[1:end], chain[2 : end + 1])
        x(chain[end])


def round_up_unless_saturated(quotient: Register, round_up: Qubit, result: Qubit) -> None:
    """Copy ``round_up`` to a clean qubit, but not where the divisor was 0: 1 AND.

    There ``round_up`` is 1 and so is every bit of the quotient. No other quotient of two bits or
    more begins with two ones, as the largest is below ``sqrt(2)`` times its top bit.
    """
    top = length(quotient) - 1
    compute_and(quotient[top], quotient[top - 1], result)
    cx(round_up, result)


def _and_all(first: Qubit, others: Register, chain: Register) -> None:
    """``chain[i] = first AND others[0] AND ... AND others[i]``."""
    for _ in when(length(others) > 0):
        compute_and(first, others[0], chain[0])
    for i in jrange(1, length(others)):
        compute_and(chain[i - 1], others[i], chain[i])
