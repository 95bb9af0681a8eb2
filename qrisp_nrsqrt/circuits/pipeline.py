"""Every out-of-place root, as one forward pass::

    load  ->  integer root  ->  divide (reciprocals only)  ->  round

A scope is the pass, and later its inverse. A function is the pass, a copy of the result and the
inverse, and only that copy needs a control.
"""

from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Literal, NamedTuple, TypeAlias

from jax.tree_util import register_dataclass

from qrisp_nrsqrt.arithmetic.masking import copy_register, xor_register
from qrisp_nrsqrt.arithmetic.rounding import write_rounded
from qrisp_nrsqrt.arithmetic.squares import Coordinate, sum_width
from qrisp_nrsqrt.circuits import stages
from qrisp_nrsqrt.circuits.circuit import Circuit, Operand
from qrisp_nrsqrt.circuits.plan import Control, Plan
from qrisp_nrsqrt.circuits.widths import Rounding, reciprocal_width, rounded_root_width
from qrisp_nrsqrt.gates import Qubit, Register, length
from qrisp_nrsqrt.sizes import (
    STATIC,
    Condition,
    Format,
    Size,
    at_least,
    at_most,
    choose,
    root_width,
)

Operation: TypeAlias = Literal["sqrt", "rsqrt", "hypot", "rhypot"]
SUMS_OF_SQUARES = ("hypot", "rhypot")
RECIPROCALS = ("rsqrt", "rhypot")


class _Unrounded(NamedTuple):
    floor: Register
    #: 1 where the result is the floor plus 1. ``None`` if it never is.
    round_up: Qubit | None = None


@register_dataclass
@dataclass(frozen=True)
class FixedPointRoot(Circuit):
    """``sqrt(N * 2**shift)`` or ``sqrt(2**shift / N)``, rounded, for the loaded integer ``N``."""

    changes_inputs = False

    operation: Operation = field(metadata=STATIC)
    formats: tuple[Format, ...]
    prec: Size
    rounding: Rounding = field(metadata=STATIC)

    @property
    def name(self) -> str:
        # OpenQASM reserves the word "sqrt".
        return f"q_{self.operation}"

    @property
    def width(self) -> Size:
        if self._is_reciprocal:
            return reciprocal_width(self._shift, self.rounding)
        return rounded_root_width(self._loaded_bits, self._shift, self.rounding)

    @property
    def acts(self) -> Condition:
        if self._is_reciprocal:
            return True
        return (self._scaled_bits if self.rounding == "floor" else self._loaded_bits) > 0

    @property
    def leaves_garbage(self) -> bool:
        return self.opens_scope

    @property
    def working_bits(self) -> Size:
        if self.operation == "sqrt":
            return self._scaled_bits
        return at_least(self._scaled_bits, self._loaded_bits)

    def plan(
        self, plan: Plan, inputs: Sequence[Operand], result: Register, controls: list[Control]
    ) -> None:
        masks = controls + ([] if self._sums_squares else inputs[0].not_negative())
        is_bare_floor = self.rounding == "floor" and not masks
        value = self._load(plan, inputs, idle=result if self.opens_scope else None)
        # A scope's pass can leave a bare floor where it belongs.
        onto = result if is_bare_floor and self.opens_scope else None
        if is_bare_floor and not (self.opens_scope or self._is_reciprocal or self.keeps_carries):
            with plan.undoing():
                radicand = stages.scaled(plan, value, self._shift, copy=False)
                stages.integer_root_alone(plan, radicand, result)
            return
        if self._is_reciprocal:
            unrounded = self._reciprocal(plan, value, onto)
        else:
            unrounded = self._root(plan, value, onto, masked=bool(masks))
        if onto is None:
            self._deliver(plan, unrounded, result, masks)

    def _load(self, plan: Plan, inputs: Sequence[Operand], idle: Register | None) -> Register:
        if self._sums_squares:
            coordinates = [
                Coordinate(operand.value, operand.sign, form.exponent)
                for operand, form in zip(inputs, self._integer_formats, strict=True)
            ]
            return stages.sum_of_squares(plan, coordinates, self._loaded_bits, idle)
        value = inputs[0].value
        if self._is_reciprocal:
            # A sign with no magnitude still needs a divisor.
            return plan.join(value, plan.take(self._loaded_bits - length(value)))
        return value

    def _root(self, plan: Plan, value: Register, onto: Register | None, masked: bool) -> _Unrounded:
        """Rounding takes one more step of the recurrence, whose root bit is the guard bit.

        For "nearest" the guard bit is the half. For "ceil" that step runs on two zeros, and leaves
        a remainder from which a comparison tells an exact root.
        """
        # A function has put the radicand back before anyone can read it.
        copy = self.opens_scope and not self._sums_squares
        shift = self._shift + (2 if self.rounding == "nearest" else 0)
        radicand = stages.scaled(plan, value, shift, copy=copy)
        width = root_width(self._scaled_bits)
        if self.rounding == "floor":
            root = plan.take(width) if onto is None else onto
            stages.integer_root(plan, radicand, root, finish=False)
            return _Unrounded(root)
        guarded = plan.take(width + 1)
        if self.rounding == "nearest":
            # A masked result is rounded on the qubits that a finished root vacates.
            stages.integer_root(plan, radicand, guarded, finish=masked)
            return _Unrounded(guarded[1 : width + 1], guarded[0])
        radicand = replace(radicand, zeros=radicand.zeros + 2)
        work = stages.integer_root(plan, radicand, guarded, finish=True)
        inexact = stages.inexact_root(plan, guarded, work, radicand.dropped)
        return _Unrounded(guarded[1 : width + 1], inexact)

    def _reciprocal(self, plan: Plan, value: Register, onto: Register | None) -> _Unrounded:
        """``floor(sqrt(2**shift / N))`` is ``isqrt(N * 2**shift) // N``."""
        guard_bits = 1 if self.rounding == "nearest" else 0
        shift, width = self._shift + 2 * guard_bits, self.width
        # Telling a divisor of 0, which must not be rounded up, takes two quotient bits.
        steps = at_least(width + guard_bits, 1 if self.rounding == "floor" else 2)
        quotient = plan.take(steps) if onto is None else onto
        work = stages.division_register(plan, value, quotient)
        root = work[0 : root_width(length(value) + shift)]
        stages.integer_root(plan, stages.scaled(plan, value, shift, copy=True), root, finish=True)
        stages.divide(plan, work, length(root), value)
        if self.rounding == "floor":
            return _Unrounded(quotient)
        if self.rounding == "nearest":
            return _Unrounded(quotient[1:steps], stages.saturated(plan, quotient, quotient[0]))
        inexact = stages.inexact_reciprocal(plan, quotient, value, shift)
        return _Unrounded(quotient[0:width], stages.saturated(plan, quotient, inexact))

    def _deliver(
        self, plan: Plan, unrounded: _Unrounded, result: Register, masks: list[Control]
    ) -> None:
        """Write the result where every mask holds. A function then undoes all else."""
        source, round_up = unrounded
        if masks and round_up is not None:
            rounded = plan.take(self.width)
            plan.run(write_rounded, source, round_up, rounded)
            source, round_up = rounded, None
            if self.rounding == "nearest" and not self.opens_scope:
                # Qrisp cancels the root's last carry against its inverse if nothing comes between.
                plan.vacant = None
        with nullcontext() if self.opens_scope else plan.undoing(), plan.all_hold(masks) as enable:
            if round_up is not None:
                plan.run(write_rounded, source, round_up, result)
            elif enable is None or self.opens_scope:
                plan.run(copy_register, enable, source, result)
            else:
                # Where a control is off, the caller's register may hold anything.
                plan.run(xor_register, enable, source, result, plan.take(1))

    @property
    def _sums_squares(self) -> bool:
        return self.operation in SUMS_OF_SQUARES

    @property
    def _is_reciprocal(self) -> bool:
        return self.operation in RECIPROCALS

    @property
    def _lowest_exponent(self) -> Size:
        return reduce(at_most, [form.exponent for form in self.formats])

    @property
    def _integer_formats(self) -> list[Format]:
        """The formats of the coordinates, as multiples of the finest step that any has."""
        lowest = self._lowest_exponent
        return [replace(form, exponent=form.exponent - lowest) for form in self.formats]

    @property
    def _loaded_bits(self) -> Size:
        if self._sums_squares:
            return sum_width(self._integer_formats)
        return at_least(self.formats[0].bits, 1 if self._is_reciprocal else 0)

    @property
    def _shift(self) -> Size:
        exponent = self._lowest_exponent * (2 if self._sums_squares else 1)
        if self._is_reciprocal:
            return 2 * self.prec - exponent
        return choose(self._loaded_bits > 0, 2 * self.prec + exponent, 0)

    @property
    def _scaled_bits(self) -> Size:
        """The integer bits of ``N * 2**shift``: 0 or fewer if it is always below 1."""
        return self._loaded_bits + self._shift
