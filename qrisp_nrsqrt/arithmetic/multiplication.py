"""Products written onto a clean register, modulo its size, without any controlled adder.

An unsigned factor ``b`` has the ``m`` bits ``b_j``. The value ``1 - 2*b_j`` is 1 where ``b_j`` is
0, and -1 where it is 1. Expressing each bit above the lowest through that value gives::

    a * b  =  2**(m-1) * a  -  (1 - b_0) * a  -  sum over 0 < j < m of  2**(j-1) * (1 - 2*b_j) * a

``multiply`` first adds up the terms that the formula subtracts. Each term of the sum over ``j`` is
a *row*, which adds a shifted ``a`` where ``b_j`` is 0 and subtracts it where ``b_j`` is 1. Because
``t - a = ~(~t + a)``, a row is one plain adder between two layers of CNOTs from ``b_j``. Litinski
(arXiv:2410.00899) uses such rows too.

A signed ``b`` equals the unsigned number with its top bit flipped, minus ``2**(m-1)``. That cancels
the first term of the formula.

The bits of the factors are only copied to other qubits, so the two factors may share qubits.
"""

from collections.abc import Callable
from functools import partial
from operator import mul
from typing import TypeAlias

from qrisp import jrange

from qrisp_nrsqrt.arithmetic.adders import add_without_carry_in, replace_by_difference
from qrisp_nrsqrt.arithmetic.carries import Carries
from qrisp_nrsqrt.arithmetic.controlled_copies import extend_sign, flip_register
from qrisp_nrsqrt.arithmetic.operands import Operand, and_bit, xor_bits
from qrisp_nrsqrt.primitives.constants import ZERO, Constant
from qrisp_nrsqrt.primitives.gates import Qubit, Register, cx, length, temporarily, when, x
from qrisp_nrsqrt.primitives.sizes import Size, at_most

#: The nonzero digits of a number in a signed binary form, from the lowest up. Each is a position,
#: and whether the digit is -1 rather than 1.
Digits: TypeAlias = list[tuple[int, bool]]


def multiply(total: Register, a: Operand, b: Operand, carries: Carries) -> None:
    """Write ``a * b`` onto the clean ``total``. Both factors must have the exponent 0.

    The term ``(1 - b_0) * a`` takes 1 AND for each qubit of ``a``, each row takes ``a.bits + 1``,
    and the final subtraction takes ``len(total) - 2``. The routine needs one carry qubit even if it
    has no adder.
    """
    rows, end = length(b.qubits) - 1, length(total)
    # For an unsigned b of one bit, the product is b_0 * a. So copy_bit inverts b_0, which turns the
    # term (1 - b_0) * a into b_0 * a, and the final subtraction is left out.
    is_one_bit = False if b.form.signed else rows == 0

    def copy_bit(j: Size, target: Qubit) -> None:
        cx(b.qubits[j], target)
        for _ in when(j == rows if b.form.signed else is_one_bit):
            x(target)

    def flip_by_bit(j: Size, window: Register) -> None:
        for i in jrange(length(window)):
            copy_bit(j, window[i])

    # The total adds up the terms that the formula subtracts, and at the end is itself subtracted
    # from the first term. Adding up their negatives would start from -a, which needs one more bit
    # for the most negative a.
    with temporarily(copy_bit, 0, carries[0]), temporarily(x, carries[0]):
        for i in jrange(at_most(a.form.bits + 1, end)):
            and_bit(a, i, carries[0], total[i])
    for row in jrange(rows):
        row_carries = carries.after(mul, row, a.form.bits + 1)
        _add_row(total, a, row, row + a.form.bits, partial(flip_by_bit, row + 1), row_carries)
    extend_sign(total, rows + a.form.bits, end)
    for _ in when(is_one_bit ^ True):
        first_term = ZERO if b.form.signed else Operand(a.qubits, a.form.scaled(rows))
        replace_by_difference(first_term, 0, total, None, carries.after(mul, rows, a.form.bits + 1))


def multiply_by_constant(total: Register, a: Operand, factor: Constant, carries: Carries) -> None:
    """Write ``a * factor.mantissa`` onto the clean ``total``.

    Each nonzero digit of the mantissa adds or subtracts a shifted ``a``. That takes ``a.bits + 1``
    ANDs for each of the ``digits_with_adder``.
    """
    digits, sign = _digits(factor), a.form.bits
    with_adder = digits_with_adder(factor)
    if with_adder != digits:
        xor_bits(a, 0, total[0 : at_most(sign + 1, length(total))])
    for row, (position, is_negative) in enumerate(with_adder):
        row_carries = carries.after(mul, row, a.form.bits + 1)
        _add_row(
            total, a, position, sign, flip_register if is_negative else lambda _: None, row_carries
        )
        sign = position + a.form.bits + 1
    extend_sign(total, sign, length(total))


def digits_with_adder(factor: Constant) -> Digits:
    """Return the digits that need an adder. A lowest digit of +1 needs none, as it is a copy."""
    return [digit for digit in _digits(factor) if digit != (0, False)]


def _digits(factor: Constant) -> Digits:
    """Return the signed digits of the odd mantissa, in the form that needs fewer adders.

    The candidates are the non-adjacent form, and a lowest digit of +1 followed by the non-adjacent
    form of the rest. For example, 3 = 1 + 2 takes one adder, where 3 = -1 + 4 takes two.
    """
    plain, rest = _non_adjacent(factor.mantissa), _non_adjacent(factor.mantissa - 1)
    return [(0, False), *rest] if len(rest) < len(plain) else plain


def _non_adjacent(number: int) -> Digits:
    """Return the non-adjacent form, which has the fewest nonzero digits of any signed binary form.

    Its digit ``i`` is bit ``i + 1`` of ``3 * number`` minus bit ``i + 1`` of ``number``.
    """
    positions = range(number.bit_length() + 1)
    pairs = ((3 * number >> position + 1 & 1, number >> position + 1 & 1) for position in positions)
    return [
        (position, bool(minus)) for position, (plus, minus) in enumerate(pairs) if plus != minus
    ]


def _add_row(
    total: Register,
    a: Operand,
    position: Size,
    sign: Size,
    flip_to_subtract: Callable[[Register], None],
    carries: Carries,
) -> None:
    """Add ``a * 2**position`` to the total, or subtract it where ``flip_to_subtract`` flips.

    ``sign`` is the index of the total's sign so far. The qubits above it are still clean, so the
    sign is first extended to the top of this row's adder.
    """
    end = at_most(position + a.form.bits + 2, length(total))
    extend_sign(total, sign, end)
    for _ in when(position < end):
        window = total[position:end]
        flip_to_subtract(window)
        add_without_carry_in(window, a, 0, carries)
        flip_to_subtract(window)
