"""Non-restoring division in place, of a dividend ``D < M * 2**q`` by an ``n``-bit divisor ``M``.

The dividend's register has ``n + q + 1`` qubits, and the top one ends clean. Step ``i``, from
``q - 1`` down, subtracts ``M * 2**i`` where the last quotient bit is 1 and adds it where that is 0.
Quotient bit ``i`` is 1 unless the sum is negative, and is left on qubit ``n + i``. Nothing is
restored, and ``M = 0`` gives a quotient of all ones.
"""

from operator import mul

from qrisp import jrange

from qrisp_nrsqrt.arithmetic.adders import add_operand_or_complement
from qrisp_nrsqrt.arithmetic.carries import Carries
from qrisp_nrsqrt.primitives.gates import Register, compute_and, cx, length, temporarily, when, x
from qrisp_nrsqrt.primitives.sizes import Size, at_least, at_most, pytree


@pytree
class Division:
    #: ``D``, then clean qubits.
    work: Register
    #: The bits that ``D`` has: at least ``q - 1``, and at most ``n + q``.
    dividend_bits: Size
    divisor: Register
    #: One qubit for each bit by which ``M * 2**(q-1)`` is longer than ``D``, if it is. That at
    #: index ``k`` is 1 where the top ``k + 1`` bits of ``M`` are 0.
    top_is_zero: Register


def excess_bits(dividend_bits: Size, divisor_bits: Size, quotient_bits: Size) -> Size:
    """The length of ``Division.is_short``."""
    return at_least(divisor_bits + quotient_bits - 1 - dividend_bits, 0)


def find_leading_zeros(divisor: Register, top_is_zero: Register) -> None:
    """Fill the clean ``is_short``: 1 AND for each qubit after the first."""
    top = length(divisor) - 1
    for _ in when(length(top_is_zero) > 0):
        cx(divisor[top], top_is_zero[0])
        x(top_is_zero[0])
    for k in jrange(1, length(top_is_zero)):
        with temporarily(x, divisor[top - k]):
            compute_and(top_is_zero[k - 1], divisor[top - k], top_is_zero[k])


def divide(division: Division, carries: Carries) -> None:
    """``q`` steps of ``n`` ANDs each, or fewer where the dividend is narrower than the step."""
    work, n = division.work, length(division.divisor)
    steps = length(work) - n - 1
    narrow_steps = at_most(length(division.top_is_zero), steps)
    # As a quotient bit of 1 above the first, it makes the first step subtract.
    with temporarily(x, work[n + steps]):
        for done in jrange(narrow_steps):
            _narrow_step(division, steps - 1 - done, carries.after(mul, done, n))
        for done in jrange(narrow_steps, steps):
            _full_step(division, steps - 1 - done, carries.after(mul, done, n))


def _full_step(division: Division, i: Size, carries: Carries) -> None:
    work, top = division.work, i + length(division.divisor)
    previous_bit = work[top + 1 : top + 2]
    add_operand_or_complement(work[i : top + 1], division.divisor, previous_bit, carries)
    # The flipped operand lacks its top bit, and the quotient bit is the inverse of the sign.
    cx(previous_bit[0], work[top])
    x(work[top])


def _narrow_step(division: Division, i: Size, carries: Carries) -> None:
    """Work modulo ``2**(dividend_bits + 1)``.

    That gives the right sign if ``M * 2**i`` has no more bits than ``D``. If it has more, the
    quotient bit is 0 whatever the sign.
    """
    work, top = division.work, i + length(division.divisor)
    sign = division.dividend_bits
    operand = division.divisor[0 : sign + 1 - i]
    add_operand_or_complement(work[i : sign + 1], operand, work[top + 1 : top + 2], carries)
    with temporarily(x, work[sign]):
        compute_and(division.top_is_zero[top - sign - 1], work[sign], work[top])
