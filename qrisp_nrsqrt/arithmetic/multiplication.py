"""Products onto a clean register, modulo its size, with no controlled adder.

For an unsigned ``b`` of ``m`` bits,

    a * b  =  2**(m-1) * a  -  (1 - b_0) * a  -  sum over 0 < j < m of  2**(j-1) * (1 - 2*b_j) * a

so each row adds or subtracts ``a``. A signed ``b`` is the unsigned one with its top bit flipped,
less ``2**(m-1)``, which takes the first term away. Litinski (arXiv:2410.00899) has such rows too.
The factors are only ever copied from, so they may share qubits.
"""

from collections.abc import Callable
from functools import partial
from operator import mul
from typing import TypeAlias

from qrisp import jrange

from qrisp_nrsqrt.arithmetic.adders import add_without_carry_in, subtract_from
from qrisp_nrsqrt.arithmetic.carries import Carries
from qrisp_nrsqrt.arithmetic.controlled_copies import fan_out_first, flip_register
from qrisp_nrsqrt.arithmetic.operands import Operand, and_bit, xor_bits
from qrisp_nrsqrt.primitives.constants import ZERO, Constant
from qrisp_nrsqrt.primitives.gates import Qubit, Register, cx, length, temporarily, when, x
from qrisp_nrsqrt.primitives.sizes import Size, at_most

#: The place of each digit from the lowest up, and whether it is -1 and not 1.
Digits: TypeAlias = list[tuple[int, bool]]


def multiply(total: Register, a: Operand, b: Operand, carries: Carries) -> None:
    """``total = a * b`` for exponents of 0. It takes one carry, even where it has no adder.

    That is 1 AND for each qubit of ``a``, ``a.bits + 1`` a row, and ``len(total) - 2`` to finish.
    """
    rows, end = length(b.qubits) - 1, length(total)
    is_one_bit = False if b.form.signed else rows == 0

    def copy_bit(j: Size, target: Qubit) -> None:
        cx(b.qubits[j], target)
        for _ in when(j == rows if b.form.signed else is_one_bit):
            x(target)

    def flip_by_bit(j: Size, window: Register) -> None:
        for i in jrange(length(window)):
            copy_bit(j, window[i])

    # The total holds what is to be subtracted, as that has room for the most negative ``a``.
    with temporarily(copy_bit, 0, carries[0]), temporarily(x, carries[0]):
        for i in jrange(at_most(a.form.bits + 1, end)):
            and_bit(a, i, carries[0], total[i])
    for row in jrange(rows):
        row_carries = carries.after(mul, row, a.form.bits + 1)
        _add_row(total, a, row, row + a.form.bits, partial(flip_by_bit, row + 1), row_carries)
    _extend_sign(total, rows + a.form.bits, end)
    for _ in when(is_one_bit ^ True):
        first_term = ZERO if b.form.signed else Operand(a.qubits, a.form.scaled(rows))
        subtract_from(first_term, 0, total, None, carries.after(mul, rows, a.form.bits + 1))


def multiply_by_constant(total: Register, a: Operand, factor: Constant, carries: Carries) -> None:
    """``total = a * factor.mantissa``: ``a.bits + 1`` ANDs for each of its ``paid_digits``."""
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
    _extend_sign(total, sign, length(total))


def digits_with_adder(factor: Constant) -> Digits:
    """Those that take an adder: all but a lowest digit of 1, which is a copy."""
    return [digit for digit in _digits(factor) if digit != (0, False)]


def _digits(factor: Constant) -> Digits:
    """The non-adjacent form, or a free 1 below that of the rest, as in 3 = 1 + 2."""
    plain, rest = _non_adjacent(factor.mantissa), _non_adjacent(factor.mantissa - 1)
    return [(0, False), *rest] if len(rest) < len(plain) else plain


def _non_adjacent(number: int) -> Digits:
    """Its digits are the bits of ``3n`` less those of ``n``, one place down."""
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
    """Add ``a * 2**place``, or subtract it where flipped. The total's sign is at ``sign``."""
    end = at_most(position + a.form.bits + 2, length(total))
    _extend_sign(total, sign, end)
    for _ in when(position < end):
        window = total[position:end]
        flip_to_subtract(window)
        add_without_carry_in(window, a, 0, carries)
        flip_to_subtract(window)


def _extend_sign(total: Register, sign: Size, end: Size) -> None:
    fan_out_first(total[at_most(sign, end - 1) : end])
