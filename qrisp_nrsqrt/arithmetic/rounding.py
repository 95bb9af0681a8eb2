"""Deciding whether a result has to be rounded up from its floor, and adding the 1.

The rounding "nearest" needs only the next bit below the result, the *guard bit*. The rounding
"ceil" needs to know whether the floor is exact, which the ``find_`` routines compute.
"""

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
    """Write ``floor + round_up`` onto the clean ``total`` of ``k`` bits, with ``k - 1`` ANDs.

    ``total`` has as many bits as ``floor``, or one more. The carry into each column is computed on
    that column's own qubit, and ``floor`` is then XORed in.
    """
    cx(round_up, total[0])
    for i in jrange(length(total) - 1):
        compute_and(total[i], floor[i], total[i + 1])
    copy_register(None, floor, total)


def find_inexact_root(
    guarded_root: Register, remainder: Register, dropped: Register, chain: Register
) -> None:
    """Set the last qubit of the clean ``chain`` where the radicand's square root is not an integer.

    Let ``N`` be the radicand's integer part, ``dropped`` its bits below that, and ``q = isqrt(N)``.
    ``guarded_root`` is ``q`` with a guard bit below it. It and ``remainder`` come from one more
    step of the recurrence, on a pair of zeros. That step leaves ``4N - (2q + 1)**2``, which is
    ``-4q - 1`` exactly if ``N = q*q``. In that case the guard bit is 0, and the remainder is ``~q``
    from its bit 2 up. An exact root also requires that none of the ``dropped`` bits is set.

    Each bit of ``q`` and of ``dropped`` takes 1 AND and one qubit of ``chain``. The guard bit and
    the remainder are left as garbage.
    """
    end = length(guarded_root)
    # XORing q into the remainder gives all ones exactly where the remainder holds ~q.
    copy_register(None, guarded_root[1:end], remainder[2 : end + 1])
    x(guarded_root[0])
    _and_all(guarded_root[0], remainder[2 : end + 1], chain)
    with temporarily(flip_register, dropped):
        _and_all(chain[end - 2], dropped, chain[end - 1 : length(chain)])
    x(chain[length(chain) - 1])


def find_inexact_reciprocal(
    quotient: Register, divisor: Register, shift: Size, inexact: Qubit, carries: Carries
) -> None:
    """Set the clean qubit ``inexact`` where ``quotient`` is not ``sqrt(2**shift / divisor)``.

    ``quotient`` is the floor of that value. It is exact only if the divisor is ``2**k`` and the
    quotient is ``2**((shift - k)/2)``. Any other divisor with bit ``k`` set is larger, and gives a
    smaller quotient. So it is enough to test those two bits, with 1 AND for each ``k`` that has the
    parity of ``shift``. At most one ``k`` passes, so the tests can be XORed together.
    """
    x(inexact)
    # A known lower bound on the divisor allows a narrower quotient. Skip the small k whose quotient
    # bit would lie above that register, as those divisors cannot occur.
    first = at_least((shift >> 1) + 1 - length(quotient), 0)
    for i in jrange(first, count_exact_reciprocals(length(divisor), shift)):
        k = 2 * i + (shift & 1)
        controlled_xor(divisor[k], quotient[(shift >> 1) - i], inexact, carries.after(mul, i, 1))


def count_exact_reciprocals(divisor_bits: Size, shift: Size) -> Size:
    """Return how many divisors of this width make ``sqrt(2**shift / divisor)`` an integer."""
    return at_least(at_most((divisor_bits + 1 - (shift & 1)) >> 1, (shift >> 1) + 1), 0)


def find_any_bit_set(bits: Register, chain: Register) -> None:
    """Compute the OR of ``bits`` onto the last qubit of the clean ``chain``.

    ``chain`` has one qubit more than ``bits``. Each bit after the first takes 1 AND.
    """
    end = length(bits)
    for _ in when(end > 0):
        with temporarily(flip_register, bits):
            cx(bits[0], chain[1])
            _and_all(chain[1], bits[1:end], chain[2 : end + 1])
        x(chain[end])


def round_up_unless_saturated(quotient: Register, round_up: Qubit, result: Qubit) -> None:
    """Copy ``round_up`` onto the clean ``result``, except where the divisor was 0. It takes 1 AND.

    A divisor of 0 *saturates* the quotient, which means that all its bits are 1. It also gives
    ``round_up = 1``, and adding that 1 would wrap around to 0. The top two bits of the quotient
    identify this case. Every other quotient is at most ``sqrt(2)`` times the weight of the top bit,
    so it cannot begin with two ones.
    """
    top = length(quotient) - 1
    compute_and(quotient[top], quotient[top - 1], result)
    cx(round_up, result)


def _and_all(first: Qubit, others: Register, chain: Register) -> None:
    """Compute ``chain[i] = first AND others[0] AND ... AND others[i]`` onto the clean ``chain``."""
    for _ in when(length(others) > 0):
        compute_and(first, others[0], chain[0])
    for i in jrange(1, length(others)):
        compute_and(chain[i - 1], others[i], chain[i])
