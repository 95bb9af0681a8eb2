"""In-place non-restoring division of a dividend ``D < M * 2**q`` by an ``n``-bit divisor ``M``.

In this module ``q`` is the number of quotient bits. The steps run from ``i = q - 1`` down to 0.
Step ``i`` subtracts ``M * 2**i`` from the remainder if the previous quotient bit is 1, and adds it
if that bit is 0. The first step always subtracts. Quotient bit ``i`` is 1 unless the new remainder
is negative.

The remainder after step ``i`` is at least ``-M * 2**i`` and below ``M * 2**i``. So the step only
needs the qubits ``i`` to ``n + i`` of the register ``work``, and leaves the sign on the last of
them. Inverted, that sign is the quotient bit. In the end ``work`` holds::

    qubit    n+q      n+q-1 ... n     n-1 ... 0
    value    clean    the quotient    garbage: the remainder, which is not restored

In the first steps, the register of ``M`` shifted by ``i`` may reach above that of ``D``. Such a
step is *narrow*: its adder stops one bit above ``D``.

With ``M = 0`` no remainder is negative, so the quotient is all ones.
"""

from operator import mul

from qrisp import jrange

from qrisp_nrsqrt.arithmetic.adders import add_operand_or_complement
from qrisp_nrsqrt.arithmetic.carries import Carries
from qrisp_nrsqrt.primitives.gates import Register, compute_and, cx, length, temporarily, when, x
from qrisp_nrsqrt.primitives.sizes import Size, at_least, at_most, pytree


@pytree
class Division:
    """The qubits of one division."""

    #: ``D`` followed by clean qubits, ``n + q + 1`` in all.
    work: Register
    #: The width of ``D``, which is at least ``q - 1`` and at most ``n + q``.
    dividend_bits: Size
    divisor: Register
    #: Qubit ``k`` is 1 where the top ``k + 1`` bits of ``M`` are all 0. The register has
    #: ``excess_bits`` qubits, and ``find_leading_zeros`` computes them.
    top_is_zero: Register


def excess_bits(dividend_bits: Size, divisor_bits: Size, quotient_bits: Size) -> Size:
    """Return how many bits of the first step's ``M * 2**(q-1)`` lie above the top bit of ``D``."""
    return at_least(divisor_bits + quotient_bits - 1 - dividend_bits, 0)


def find_leading_zeros(divisor: Register, top_is_zero: Register) -> None:
    """Compute ``Division.top_is_zero`` onto clean qubits, with 1 AND for each after the first."""
    top = length(divisor) - 1
    for _ in when(length(top_is_zero) > 0):
        cx(divisor[top], top_is_zero[0])
        x(top_is_zero[0])
    for k in jrange(1, length(top_is_zero)):
        with temporarily(x, divisor[top - k]):
            compute_and(top_is_zero[k - 1], divisor[top - k], top_is_zero[k])


def divide(division: Division, carries: Carries) -> None:
    """Compute the quotient in ``q`` steps. A step takes ``n`` ANDs, or fewer if it is narrow."""
    work, n = division.work, length(division.divisor)
    steps = length(work) - n - 1
    narrow_steps = at_most(length(division.top_is_zero), steps)
    # The top qubit stands in for a previous quotient bit of 1, so the first step subtracts.
    with temporarily(x, work[n + steps]):
        for done in jrange(narrow_steps):
            _narrow_step(division, steps - 1 - done, carries.after(mul, done, n))
        for done in jrange(narrow_steps, steps):
            _full_step(division, steps - 1 - done, carries.after(mul, done, n))


def _full_step(division: Division, i: Size, carries: Carries) -> None:
    """Apply step ``i``, where ``M * 2**i`` is no wider than the dividend."""
    work, top = division.work, i + length(division.divisor)
    previous_bit = work[top + 1 : top + 2]
    add_operand_or_complement(work[i : top + 1], division.divisor, previous_bit, carries)
    # To subtract M, the adder has added 2**n - M. The CNOT takes that 2**n away, and the X gate
    # turns the sign into the quotient bit.
    cx(previous_bit[0], work[top])
    x(work[top])


def _narrow_step(division: Division, i: Size, carries: Carries) -> None:
    """Apply step ``i`` modulo ``2**(dividend_bits + 1)``, where ``M * 2**i`` is wider than ``D``.

    If the value of ``M * 2**i`` is below ``2**dividend_bits``, this narrower adder still gives the
    right sign. Otherwise ``M * 2**i`` exceeds ``D``, and the quotient bit is 0 whatever the sign.
    ``top_is_zero`` tells the two cases apart.
    """
    work, top = division.work, i + length(division.divisor)
    sign = division.dividend_bits
    operand = division.divisor[0 : sign + 1 - i]
    add_operand_or_complement(work[i : sign + 1], operand, work[top + 1 : top + 2], carries)
    with temporarily(x, work[sign]):
        compute_and(division.top_is_zero[top - sign - 1], work[sign], work[top])
