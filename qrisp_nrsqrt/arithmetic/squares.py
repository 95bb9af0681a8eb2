"""Sums of squares, computed by additions alone, with no AND for a partial product.

The numbers to be squared are called *coordinates*. Let the coordinate ``x`` have the ``b`` value
bits ``x_j``, in two's complement if it is signed. Then::

    x*x    =  2**b * |x|  -  sum over j < b of  2**j * row_j
    row_j  =  x mod 2**j  where x_j is 0,  and  2**j - (x mod 2**j)  where x_j is 1

To see why, let ``v`` be the value bits read as an unsigned number. By induction on ``b``, the sum
equals ``v * (2**b - v)``. Now ``|x|`` is either ``v`` or ``2**b - v``, so in both cases the sum is
``2**b * |x| - x*x``.

Adding one ``row_j``, a *row*, is one call of ``add_operand_or_complement``, and so is adding the
magnitude of a signed ``x``. ``subcircuits.plan_sum_of_squares`` uses the routines in three parts:

  1. ``add_rows`` adds the rows of all coordinates, the smallest first. The total stays small, so
     each adder can stop just above its operand.
  2. ``replace_by_difference`` replaces the total by ``c - total``. The constant ``c`` is 0, or
     the square of the user's ``softening``.
  3. ``add_magnitude`` adds each ``|x|`` at bit ``b``.

In this module, the coordinates are scaled so that the lowest of their exponents is 0. A coordinate
with the exponent ``e`` has all its terms shifted up by ``2e`` bits.
"""

from collections.abc import Sequence
from functools import reduce

from qrisp import jrange

from qrisp_nrsqrt.arithmetic.adders import add, add_operand_or_complement
from qrisp_nrsqrt.arithmetic.carries import Carries
from qrisp_nrsqrt.arithmetic.operands import Operand
from qrisp_nrsqrt.primitives.gates import Register, length, when
from qrisp_nrsqrt.primitives.sizes import Size, at_least, at_most, triangular_number


def add_rows(total: Register, coordinates: Sequence[Operand], carries: Carries) -> None:
    """Add every row of every coordinate to the clean ``total``, with at most ``row_ands`` ANDs."""
    end = length(total)
    longest = reduce(at_least, [each.form.top for each in coordinates])
    for row in jrange(longest):
        own_carries = carries
        for index, coordinate in enumerate(coordinates):
            bits, j = coordinate.value, row - coordinate.form.exponent
            headroom = _headroom(index, len(coordinates))
            start = row + coordinate.form.exponent
            for _ in when((j >= 0) & (j < length(bits)) & (start < end)):
                window = total[start : at_most(2 * row + headroom, end)]
                row_carries = own_carries.after(_ands_of_rows, j, headroom)
                add_operand_or_complement(window, bits[0:j], bits[j : j + 1], row_carries)
            own_carries = own_carries.after(_ands_of_rows, length(bits), headroom)


def row_ands(coordinates: Sequence[Operand]) -> Size:
    """Return an upper bound on the ANDs of ``add_rows``."""
    return sum(
        _ands_of_rows(coordinate.form.bits, _headroom(index, len(coordinates)))
        for index, coordinate in enumerate(coordinates)
    )


def max_row_carries(coordinates: Sequence[Operand]) -> Size:
    """Return the most carries that any one adder of ``add_rows`` needs."""
    longest = reduce(at_least, [each.form.bits for each in coordinates])
    return at_least(longest + (_headroom(len(coordinates) - 1, len(coordinates)) - 2), 0)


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


def _headroom(index: int, count: int) -> int:
    """Return how many columns a row's adder needs above its operand, for coordinate ``index``.

    The row of the bit at position ``j`` adds at most ``4**j``. The lower rows of all ``count``
    coordinates add up to less than ``4**j * count/3``. So after this coordinate's row, the total is
    below ``4**j * (count/3 + index + 1)``.
    """
    return ((count + 3 * index + 2) // 3).bit_length()


def _ands_of_rows(rows: Size, headroom: int) -> Size:
    """Count the ANDs of a coordinate's first ``rows`` rows: ``j + headroom - 1`` in row ``j``."""
    return triangular_number(rows - 1) + rows * (headroom - 1)
