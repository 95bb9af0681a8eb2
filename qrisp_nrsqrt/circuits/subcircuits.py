"""The parts from which the pipeline's stages are built.

Each ``plan_`` function allocates the ancillas of a few routines, appends those routines to the
plan, and releases the qubits that end clean. The modules of ``arithmetic`` explain the mathematics.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from qrisp_nrsqrt.arithmetic import adders, division, rounding, squares
from qrisp_nrsqrt.arithmetic.carries import Carries
from qrisp_nrsqrt.arithmetic.controlled_copies import copy_register, flip_register
from qrisp_nrsqrt.arithmetic.operands import Operand
from qrisp_nrsqrt.arithmetic.root import find_root, find_root_keeping_last_carries, root_only
from qrisp_nrsqrt.arithmetic.step import Recurrence, step_ands
from qrisp_nrsqrt.circuits.plan import Plan
from qrisp_nrsqrt.circuits.widths import root_width
from qrisp_nrsqrt.primitives.constants import Constant
from qrisp_nrsqrt.primitives.gates import Qubit, Register, length
from qrisp_nrsqrt.primitives.sizes import Size, at_least, at_most, choose, is_known_zero


@dataclass(frozen=True)
class ScaledRadicand:
    """The integer part of ``value * 2**shift``, described by slices of the value's register."""

    #: The low bits of the value that a negative shift moves below the integer part.
    dropped: Register
    #: The other bits of the value, which the recurrence reads.
    digits: Register
    #: The number of zeros that a positive shift puts below the digits.
    zeros: Size
    #: Whether the recurrence works on a copy of the digits, and not on the value's own qubits.
    is_copied: bool


def plan_sum_of_squares(
    plan: Plan,
    coordinates: Sequence[Operand],
    constant: Constant,
    lowest: Size,
    total: Register,
    borrowable: Register | None,
) -> None:
    """Plan the sum of the coordinates' squares and a constant onto the clean ``total``.

    ``total[0]`` lines up with the constant's bit at the position ``lowest``. The adders may use the
    clean register ``borrowable`` for their carries.
    """
    bits = length(total)
    widest = at_most(squares.max_row_carries(coordinates), bits - 1)
    if constant or len(coordinates) > squares.MOST_SUBTRACTED:
        rows = plan.carries(widest, lambda: squares.row_ands(coordinates), borrowable)
        plan.append(squares.add_rows, total, tuple(coordinates), rows)
        ancilla = plan.allocate(1) if constant else None
        carries = plan.carries(at_least(bits - 2, 0), borrowable=borrowable)
        plan.append(adders.replace_by_difference, constant, lowest, total, ancilla, carries)
        plan.release(ancilla)
    else:
        rows = plan.carries(widest, lambda: squares.subtracted_row_ands(coordinates), borrowable)
        plan.append(squares.subtract_rows, total, tuple(coordinates), rows)
    for coordinate in coordinates:
        window = total[at_most(coordinate.form.top + coordinate.form.exponent, bits) : bits]
        ancilla = None if coordinate.form.signed else plan.allocate(1)
        carries = plan.carries(at_least(length(window) - 1, 0), borrowable=borrowable)
        plan.append(squares.add_magnitude, window, coordinate, ancilla, carries)
        plan.release(ancilla)


def scaled_radicand(value: Register, shift: Size, *, copy: bool) -> ScaledRadicand:
    zeros, dropped = at_least(shift, 0), at_least(-shift, 0)
    if is_known_zero(dropped):
        return ScaledRadicand(value[0:0], value, zeros, copy)
    bits = length(value)
    dropped = at_most(dropped, bits)
    return ScaledRadicand(value[0:dropped], value[dropped:bits], zeros, copy)


def plan_integer_root(
    plan: Plan, radicand: ScaledRadicand, root: Register, *, finish: bool
) -> Register:
    """Plan the integer root onto the clean ``root``, and return the recurrence's ``work`` register.

    If ``finish`` is true, the lower part of ``work`` ends as the unrestored remainder, and the
    upper part is released. Otherwise all of ``work`` is garbage, and the inverse pass takes fewer
    ANDs.
    """
    recurrence = _plan_recurrence(plan, radicand, root, num_ancillas=0 if plan.keeps_carries else 1)
    plan.append(find_root if finish else find_root_keeping_last_carries, recurrence)
    work = recurrence.work
    if finish:
        plan.release(work[recurrence.width + 1 : length(work)])
    return work


def plan_root_without_garbage(plan: Plan, radicand: ScaledRadicand, root: Register) -> None:
    """Plan the integer root onto the clean ``root``, and restore the radicand and the ancillas."""
    plan.append(root_only, _plan_recurrence(plan, radicand, root, num_ancillas=2))


def plan_reciprocal_root(plan: Plan, divisor: Register, shift: Size, quotient: Register) -> None:
    """Plan ``isqrt(divisor * 2**shift) // divisor`` onto the clean ``quotient``."""
    bits, steps = length(divisor), length(quotient)
    # The root is computed straight onto the division's register, which contains the quotient. That
    # register's top qubits are clean until the division starts, so the recurrence may use them as
    # ancillas.
    work = plan.join(plan.allocate(bits), quotient, plan.allocate(1))
    root_bits = root_width(bits + shift)
    unused = work[at_least(root_bits, bits) : length(work)]
    _plan_dividend(plan, scaled_radicand(divisor, shift, copy=True), work[0:root_bits], unused)
    top_is_zero = plan.allocate(division.excess_bits(root_bits, bits, steps))
    plan.append(division.find_leading_zeros, divisor, top_is_zero)
    layout = division.Division(work, root_bits, divisor, top_is_zero)
    plan.append(division.divide, layout, plan.carries(bits, lambda: steps * bits))
    plan.release(work[bits + steps : bits + steps + 1])


def plan_inexact_root(
    plan: Plan, guarded_root: Register, work: Register, dropped: Register
) -> Qubit:
    """Return a qubit that is 1 where the root's floor is not the exact root."""
    count = length(guarded_root) - 1 + length(dropped)
    chain = plan.allocate(count)
    plan.append(rounding.find_inexact_root, guarded_root, work, dropped, chain)
    return chain[count - 1]


def plan_inexact_reciprocal(
    plan: Plan, quotient: Register, divisor: Register, shift: Size
) -> Qubit:
    """Return a qubit that is 1 where the quotient is not the exact reciprocal root."""
    inexact = plan.allocate(1)[0]
    carries = plan.carries(1, lambda: rounding.count_exact_reciprocals(length(divisor), shift))
    plan.append(rounding.find_inexact_reciprocal, quotient, divisor, shift, inexact, carries)
    if not plan.keeps_carries:
        # Qrisp's compiler may cancel the last AND against its inverse, if no gate between them
        # reuses the carry's qubit. Withholding that qubit from later actions costs one ancilla. So
        # it is withheld only if the shift is positive. The radicand then ends in zeros, for which
        # ``_plan_dividend`` has released an extra qubit.
        plan.withhold_last_released(choose(shift > 0, 1, 0))
    return inexact


def plan_round_up_unless_saturated(plan: Plan, quotient: Register, round_up: Qubit) -> Qubit:
    """Return a qubit that equals ``round_up``, except that it is 0 where the divisor was 0."""
    limited = plan.allocate(1)[0]
    plan.append(rounding.round_up_unless_saturated, quotient, round_up, limited)
    return limited


def _plan_dividend(
    plan: Plan, radicand: ScaledRadicand, root: Register, borrowable: Register
) -> None:
    """Plan the integer root as ``plan_integer_root`` does, but with the fewest qubits.

    The recurrence may use the clean register ``borrowable``, and leaves it clean.
    """
    width, num_ancillas = length(root), 0 if plan.keeps_carries else 1
    borrowed = borrowable[0 : at_most(length(borrowable), width - 1 + num_ancillas)]
    recurrence = _plan_recurrence(plan, radicand, root, num_ancillas, borrowed)
    plan.append(find_root, recurrence)
    work = recurrence.work
    # The remainder is the radicand minus an odd square, and an odd square is 1 modulo 8. So where
    # the radicand ends in zeros, up to three low bits of the remainder are known to be 1. X gates
    # make those qubits clean.
    ones = work[0 : at_most(at_most(radicand.zeros, 3), width + 1)]
    plan.append(flip_register, ones)
    plan.release(plan.join(work[width + 1 : length(work) - length(borrowed)], ones))


def _plan_recurrence(
    plan: Plan,
    radicand: ScaledRadicand,
    root: Register,
    num_ancillas: int,
    borrowed: Register | None = None,
) -> Recurrence:
    """Allocate the qubits of a recurrence, and plan the copy of the radicand if it needs one.

    ``borrowed`` is a clean register that becomes the top of ``work``. It is used only for a copied
    radicand.
    """
    width, zeros, digits = length(root), radicand.zeros, radicand.digits
    end = zeros + length(digits)
    padding = 2 * width - end
    if radicand.is_copied:
        size = 2 * width + num_ancillas
        work = (
            plan.allocate(size)
            if borrowed is None
            else plan.join(plan.allocate(size - length(borrowed)), borrowed)
        )
        plan.append(copy_register, None, digits, work[zeros:end])
    else:
        work = plan.join(plan.allocate(zeros), digits, plan.allocate(padding + num_ancillas))
    kept = plan.carries(0, lambda: step_ands(width, is_controlled=False))
    carries = kept if plan.keeps_carries else Carries(work)
    return Recurrence(
        work, root, width, carries, padding > 0, None if is_known_zero(zeros) else zeros
    )
