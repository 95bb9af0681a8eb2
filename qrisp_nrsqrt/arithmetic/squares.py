"""Sums of squares, computed by additions alone, with no AND for a partial product.

The numbers to be squared are called *coordinates*. Let the coordinate ``x`` have the ``b`` value
bits ``x_j``, in two's complement if it is signed. Then::

    x*x    =  2**b * |x|  -  sum over j < b of  2**j * row_j
    row_j  =  x mod 2**j  where x_j is 0,  and  2**j - (x mod 2**j)  where x_j is 1

To see why, let ``v`` be the value bits read as an unsigned number. By induction on ``b``, the sum
over ``j`` equals ``v * (2**b - v)``. Now ``|x|`` is either ``v`` or ``2**b - v``, so in both cases
that sum is ``2**b * |x| - x*x``.

Adding one ``row_j``, a *row*, is one call of ``add_operand_or_complement``, and so is adding the
magnitude of a signed ``x``. The rows of all coordinates are added first, from the smallest up. The
total then stays small, so each adder can stop just above its operand. Next the total is negated,
and last ``add_magnitude`` adds each ``|x|`` at bit ``b``.

``subcircuits.plan_sum_of_squares`` chooses between two ways to negate the total:

- ``subtract_rows`` starts the total at -1. Because ``-T = ~(T - 1)``, X gates then negate it. The
  total needs a sign, which makes some adders wider. That pays for one or two coordinates only.
- ``add_rows`` starts the total at 0, and ``replace_by_difference`` then subtracts it from a
  constant, with 1 AND for each bit. The constant is 0, or the square of the user's ``softening``.

In this module, the coordinates are scaled so that the lowest of their exponents is 0. A coordinate
with the exponent ``e`` has all its terms shifted up by ``2e`` bits.
"""

from collections.abc import Sequence
from functools import reduce

from qrisp import jrange

from qrisp_nrsqrt.arithmetic.adders import add, add_operand_or_complement
from qrisp_nrsqrt.arithmetic.carries import Carries
from qrisp_nrsqrt.arithmetic.controlled_copies import extend_sign, flip_register
from qrisp_nrsqrt.arithmetic.operands import Operand
from qrisp_nrsqrt.primitives.gates import Register, cx, length, when, x
from qrisp_nrsqrt.primitives.sizes import (
    Condition,
    Size,
    at_least,
    at_most,
    choose,
    triangular_number,
)

#: The most coordinates that ``subtract_rows`` takes.
MOST_SUBTRACTED = 2


def add_rows(total: Register, coordinates: Sequence[Operand], carries: Carries) -> None:
    """Add every row of every coordinate to the clean ``total``, with at most ``row_ands`` ANDs."""
    headrooms = _headrooms(len(coordinates))
    for row in jrange(_count_rows(coordinates)):
        _add_row_of_each(total, coordinates, row, headrooms, carries)


def row_ands(coordinates: Sequence[Operand]) -> Size:
    """Return an upper bound on the ANDs of ``add_rows``."""
    pairs = zip(coordinates, _headrooms(len(coordinates)), strict=True)
    return sum(_ands_of_rows(coordinate.form.bits, headroom) for coordinate, headroom in pairs)


def subtract_rows(total: Register, coordinates: Sequence[Operand], carries: Carries) -> None:
    """Subtract every row of one or two coordinates from the clean ``total``.

    The circuit sets the total to -1, adds the rows, and flips every bit. The rows of one coordinate
    up to the position ``j`` add up to at most ``4**j``. So the total then fits in ``2j + 1`` bits
    with its sign, or in ``2j + 2`` bits for two coordinates. The qubits above the sign stay clean
    until an adder reaches them.
    """
    end, count, first = length(total), len(coordinates), coordinates[0]
    rows = _count_rows(coordinates)

    def sign_before(row: Size) -> Size:
        return at_least(2 * row + count - 3, 0)

    # The total starts as a lone sign. The very first row can only turn that -1 into 0, so it takes
    # a CNOT in place of an adder.
    x(total[0])
    for _ in when(_has_row_0(first)):
        cx(first.qubits[0], total[0])
    # _add_row_of_each passes over the carries of every earlier row, but the first row has none.
    carries = carries.after(lambda: -_ands_of_first_row(coordinates))
    for row in jrange(rows):
        extend_sign(total, sign_before(row), at_most(2 * row + count, end))
        _add_row_of_each(total, coordinates, row, [count] * count, carries, adds_first=row != 0)
    extend_sign(total, sign_before(rows), end)
    flip_register(total)


def subtracted_row_ands(coordinates: Sequence[Operand]) -> Size:
    """Return an upper bound on the ANDs of ``subtract_rows``."""
    with_adders = sum(_ands_of_rows(each.form.bits, len(coordinates)) for each in coordinates)
    return with_adders - _ands_of_first_row(coordinates)


def max_row_carries(coordinates: Sequence[Operand]) -> Size:
    """Return the most carries that any one row needs, whether it is added or subtracted."""
    longest = reduce(at_least, [each.form.bits for each in coordinates])
    return at_least(longest + (_headrooms(len(coordinates))[-1] - 2), 0)


def add_magnitude(
    window: Register, coordinate: Operand, ancilla: Register | None, carries: Carries
) -> None:
    """Add the coordinate's magnitude to the window, with ``len(window) - 1`` ANDs.

    An empty window takes no gate. An unsigned coordinate needs one clean ``ancilla`` as the carry
    in, where a signed coordinate uses its sign.
    """
    for _ in when(length(window) > 0):
        if (sign := coordinate.sign) is not None:
            add_operand_or_complement(window, coordinate.value, sign, carries)
        elif ancilla is not None:
            add(window, coordinate.value, ancilla, carries)


def _add_row_of_each(
    total: Register,
    coordinates: Sequence[Operand],
    row: Size,
    headrooms: Sequence[int],
    carries: Carries,
    adds_first: Condition = True,
) -> None:
    """Add the row of each coordinate's bit at the position ``row``, if it has a bit there.

    A coordinate's *headroom* is the number of columns that its adder has above the operand.
    """
    end = length(total)
    for index, (coordinate, headroom) in enumerate(zip(coordinates, headrooms, strict=True)):
        bits, j = coordinate.value, row - coordinate.form.exponent
        start = row + coordinate.form.exponent
        is_wanted = adds_first if index == 0 else True
        for _ in when((j >= 0) & (j < length(bits)) & (start < end) & is_wanted):
            window = total[start : at_most(2 * row + headroom, end)]
            row_carries = carries.after(_ands_of_rows, j, headroom)
            add_operand_or_complement(window, bits[0:j], bits[j : j + 1], row_carries)
        carries = carries.after(_ands_of_rows, length(bits), headroom)


def _count_rows(coordinates: Sequence[Operand]) -> Size:
    return reduce(at_least, [each.form.top for each in coordinates])


def _has_row_0(coordinate: Operand) -> Condition:
    return (coordinate.form.exponent == 0) & (coordinate.form.bits > 0)


def _ands_of_first_row(coordinates: Sequence[Operand]) -> Size:
    """Count the ANDs that an adder would take for the row that ``subtract_rows`` adds by a CNOT."""
    return choose(_has_row_0(coordinates[0]), len(coordinates) - 1, 0)


def _headrooms(count: int) -> list[int]:
    """Return the headroom of each of ``count`` coordinates in ``add_rows``.

    The row of a bit that is worth ``2**j`` adds at most ``4**j``. The lower rows of all coordinates
    add up to less than ``4**j * count/3``. So after the row of the coordinate ``index``, the total
    is below ``4**j * (count/3 + index + 1)``.
    """
    return [((count + 3 * index + 2) // 3).bit_length() for index in range(count)]


def _ands_of_rows(rows: Size, headroom: int) -> Size:
    """Count the ANDs of a coordinate's first ``rows`` rows: ``j + headroom - 1`` in row ``j``."""
    return triangular_number(rows - 1) + rows * (headroom - 1)
