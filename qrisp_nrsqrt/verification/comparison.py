"""Comparing a table's fields with classical models of the oracle."""

import math
import operator
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from qrisp_nrsqrt.verification.angles import PHASE_ROUNDING, Angles, distance
from qrisp_nrsqrt.verification.columns import Array, Field, python_rows, spans
from qrisp_nrsqrt.verification.doubts import Doubts, of_flags
from qrisp_nrsqrt.verification.exact import exact_value, without_arrays

Model: TypeAlias = Callable[[Any], Any]


class Verdict(NamedTuple):
    #: What is wrong, if anything.
    mismatch: str | None
    warnings: list[str]


class _Aspect(NamedTuple):
    """One field in some rows."""

    name: str
    is_wrong: Array
    found: Sequence[Any] | Array
    expected: Sequence[Any] | Array


@dataclass
class Comparison:
    inputs: Field
    after: Field
    results: Field | None
    phases: Array
    marked: Array
    is_sampled: bool
    #: Those that the user has named.
    models: dict[str, Model]
    atol: Fraction
    #: ``None`` if the user has given none.
    phase_atol: Fraction | None

    def verdict(self) -> Verdict:
        doubts = Doubts(self.is_sampled, self._phase_tolerance)
        mismatch = self._mismatch(doubts)
        warnings = [*doubts.of_the_models()]
        if mismatch is None:
            warnings += doubts.of_a_pass()
            for name, field in self._named_fields():
                warnings += of_flags(name, field, self.atol)
        return Verdict(mismatch, warnings)

    @property
    def _phase_tolerance(self) -> float:
        default = self.atol if "phase" in self.models else 0
        return float(min(default if self.phase_atol is None else self.phase_atol, math.pi))

    def _named_fields(self) -> list[tuple[str, Field]]:
        fields = ("result", self.results), ("after", self.after)
        return [(name, each) for name, each in fields if name in self.models and each is not None]

    def _mismatch(self, doubts: Doubts) -> str | None:
        count, smallest, shift, is_shifted = 0, None, None, True
        for span in spans(len(self.phases)):
            rows = python_rows(self.inputs, span)
            # Neither map nor a generator may call a model, as they would take its StopIteration.
            expected = {name: [model(row) for row in rows] for name, model in self.models.items()}
            aspects = [
                *self._phase_aspects(span, rows, expected, doubts),
                *self._value_aspects(span, rows, expected, doubts),
            ]
            wrong = np.flatnonzero(np.any([each.is_wrong for each in aspects], axis=0)).tolist()
            count += len(wrong)
            row = min(wrong, key=rows.__getitem__, default=None)
            if row is not None and (smallest is None or rows[row] < smallest[0]):
                smallest = rows[row], "; ".join(_described(aspects, row))
            offsets = np.subtract(aspects[0].found, aspects[0].expected)
            shift = offsets[0] if shift is None else shift
            is_shifted &= bool(np.all(distance(offsets, shift) <= PHASE_ROUNDING))
            is_shifted &= not any(a.is_wrong.any() for a in aspects[1:] if a.name != "marked")
        if smallest is None:
            return None
        report = (
            f"{count} of {len(self.phases)} rows {'is' if count == 1 else 'are'} wrong. The "
            f"smallest such input is {smallest[0]}: {smallest[1]}."
        )
        if is_shifted and shift is not None and distance(shift, 0) > PHASE_ROUNDING:
            angle = math.remainder(shift, math.tau)
            report += (
                f" Only one global phase differs, by {angle:.6g}. A global phase matters when the "
                "oracle runs under a control."
            )
        return report

    def _phase_aspects(
        self, span: slice, rows: list[Any], expected: dict[str, list[Any]], doubts: Doubts
    ) -> Iterator[_Aspect]:
        """The phase comes first."""
        phases, allowed = self.phases[span], PHASE_ROUNDING + self._phase_tolerance
        marks = np.zeros(len(rows), bool)
        if "marked" in expected:
            marks = np.array([bool(each) for each in expected["marked"]])
            doubts.see_marks(rows, expected["marked"], marks)
        if "phase" not in expected:
            radians = math.pi * marks
            yield _Aspect("phase", ~(distance(phases, radians) <= allowed), phases, radians)
            return
        angles = Angles.of(expected["phase"])
        errors = distance(phases, angles.radians)
        doubts.see_angles(angles, errors)
        doubts.see_values("phase", rows, angles.radians.tolist())
        yield _Aspect("phase", ~(errors <= allowed + angles.rounding), phases, angles.radians)
        if "marked" in expected:
            is_wrong = self.marked[span] != marks
            if self.phase_atol:
                is_wrong &= ~(marks & (distance(phases, math.pi) <= allowed))
            yield _Aspect("marked", is_wrong, self.marked[span], marks)

    def _value_aspects(
        self, span: slice, rows: list[Any], expected: dict[str, list[Any]], doubts: Doubts
    ) -> Iterator[_Aspect]:
        for name, field in self._named_fields():
            found = python_rows(field, span)
            doubts.see_values(name, rows, found)
            pairs = zip(found, expected[name], strict=True)
            is_wrong = np.array([not _is_same(*pair, self.atol) for pair in pairs])
            yield _Aspect(name, is_wrong, found, expected[name])
        if "after" not in expected:
            found = python_rows(self.after, span)
            yield _Aspect("after", np.array([*map(operator.ne, found, rows)]), found, rows)


def _described(aspects: Sequence[_Aspect], row: int) -> Iterator[str]:
    for name, is_wrong, found, expected in aspects:
        if is_wrong[row]:
            yield f"{name} is {found[row]}, where {expected[row]} was expected"


def _is_same(found: Any, expected: Any, atol: Fraction) -> bool:
    if type(expected) in (int, float, bool) and found == expected:
        return True
    expected = without_arrays(expected)
    if isinstance(found, tuple):
        is_as_long = isinstance(expected, list | tuple) and len(expected) == len(found)
        return is_as_long and all(
            _is_same(*pair, atol) for pair in zip(found, expected, strict=True)
        )
    value = Fraction(found)
    # An irrational root can lie as near to a number as the square of that number's resolution.
    bits = 2 * (value.numerator * value.denominator * atol.denominator).bit_length()
    wanted = exact_value(expected, bits)
    return bool(found == expected) if wanted is None else abs(value - wanted) <= atol
