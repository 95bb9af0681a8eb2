"""The forward stages of the pipeline, each with the qubits that it takes. None knows another."""

from collections.abc import Sequence
from dataclasses import dataclass

from qrisp_nrsqrt.arithmetic import division, rounding, squares
from qrisp_nrsqrt.arithmetic.carries import Carries
from qrisp_nrsqrt.arithmetic.masking import copy_register
from qrisp_nrsqrt.arithmetic.root import find_root, find_root_in_haste, root_only
from qrisp_nrsqrt.arithmetic.step import Recurrence, step_ands
from qrisp_nrsqrt.circuits.plan import Plan
from qrisp_nrsqrt.gates import Qubit, Register, length
from qrisp_nrsqrt.sizes import Size, at_least, at_most


@dataclass(frozen=True)
class Scaled:
    """The integer part of ``value * 2**shift``, as the recurrence reads it."""

    #: The low bits of the value, which it does not read.
    dropped: Register
    digits: Register
    #: How many zeros it reads below the digits.
    zeros: Size


def sum_of_squares(
    plan: Plan, coordinates: Sequence[squares.Coordinate], bits: Size, idle: Register | None
) -> Register:
    """The sum on ``bits`` new qubits. Its adders may use the clean register ``idle``."""
    total = plan.take(bits)
    rows = plan.carries(bits - 1, squares.row_ands(coordinates), idle)
    plan.run(squares.add_rows, total, tuple(coordinates), rows)
    negation_ands = at_least(bits - 2, 0)
    plan.run(squares.negate, total, plan.carries(negation_ands, negation_ands, idle))
    for coordinate in coordinates:
        window = total[at_most(length(coordinate.value) + 2 * coordinate.scale, bits) : bits]
        sign = plan.take(1) if coordinate.sign is None else coordinate.sign
        ands = at_least(length(window) - 1, 0)
        carries = plan.carries(ands, ands, idle)
        plan.run(squares.add_magnitude, window, coordinate.value, sign, carries)
        if coordinate.sign is None:
            plan.vacate(sign)
    return total


def scaled(plan: Plan, value: Register, shift: Size, *, copy: bool) -> Scaled:
    """Without a ``copy``, the recurrence will work on the value's own qubits."""
    bits = length(value)
    dropped = at_most(at_least(-shift, 0), bits)
    digits = value[dropped:bits]
    if copy:
        digits = plan.take(bits - dropped)
        plan.run(copy_register, None, value[dropped:bits], digits)
    return Scaled(value[0:dropped], digits, at_least(shift, 0))


def integer_root(plan: Plan, radicand: Scaled, root: Register, *, finish: bool) -> Register:
    """Fill the clean ``root``, and return the qubits that the recurrence worked on.

    If it is to ``finish``, they hold the unrestored remainder, and the upper half is vacated.
    """
    recurrence = _recurrence(plan, radicand, root, spares=0 if plan.keeps_carries else 1)
    plan.run(find_root if finish else find_root_in_haste, recurrence)
    work = recurrence.work
    if finish:
        plan.vacate(work[recurrence.width + 1 : length(work)])
    return work


def integer_root_alone(plan: Plan, radicand: Scaled, root: Register) -> None:
    """Fill the clean ``root``, and leave nothing to undo."""
    plan.run(root_only, _recurrence(plan, radicand, root, spares=2))


def division_register(plan: Plan, divisor: Register, quotient: Register) -> Register:
    """Where ``divide`` expects its dividend, so that it leaves its result on ``quotient``."""
    return plan.join(plan.take(length(divisor)), quotient, plan.take(1))


def divide(plan: Plan, work: Register, dividend_bits: Size, divisor: Register) -> None:
    bits = length(divisor)
    steps = length(work) - bits - 1
    is_short = plan.take(division.overhang(dividend_bits, bits, steps))
    plan.run(division.find_short_divisors, divisor, is_short)
    layout = division.Division(work, dividend_bits, divisor, is_short)
    plan.run(division.divide, layout, plan.carries(bits, steps * bits))


def inexact_root(plan: Plan, guarded_root: Register, work: Register, dropped: Register) -> Qubit:
    count = length(guarded_root) - 1 + length(dropped)
    chain = plan.take(count)
    plan.run(rounding.find_inexact_root, guarded_root, work, dropped, chain)
    return chain[count - 1]


def inexact_reciprocal(plan: Plan, quotient: Register, divisor: Register, shift: Size) -> Qubit:
    inexact = plan.take(1)[0]
    carries = plan.carries(1, rounding.exact_reciprocals(length(divisor), shift))
    plan.run(rounding.find_inexact_reciprocal, quotient, divisor, shift, inexact, carries)
    return inexact


def saturated(plan: Plan, quotient: Register, round_up: Qubit) -> Qubit:
    saturated_up = plan.take(1)[0]
    plan.run(rounding.saturate, quotient, round_up, saturated_up)
    return saturated_up


def _recurrence(plan: Plan, radicand: Scaled, root: Register, spares: int) -> Recurrence:
    width = length(root)
    padding = 2 * width - radicand.zeros - length(radicand.digits)
    work = plan.join(plan.take(radicand.zeros), radicand.digits, plan.take(padding + spares))
    kept = plan.carries(0, step_ands(width, has_enable=False))
    carries = kept if plan.keeps_carries else Carries(work)
    return Recurrence(work, root, width, carries, padding > 0, radicand.zeros)
