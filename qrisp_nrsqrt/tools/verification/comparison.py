"""Comparing a table's fields with classical models of the oracle."""

import math
import operator
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from qrisp_nrsqrt.tools.verification.angles import PHASE_ROUNDING, Angles, distance
from qrisp_nrsqrt.tools.verification.columns import (
    Array,
    Field,
    python_rows,
    spans,
    values_by_number,
)
from qrisp_nrsqrt.tools.verification.exact import exact_value, without_arrays
from qrisp_nrsqrt.tools.verification.weak_checks import WeakCheckDetector, bool_tolerance_warnings

Model: TypeAlias = Callable[[Any], Any]


class _FieldComparison(NamedTuple):
    """The comparison of one field with its model, with an entry for each row of one span."""

    name: str
    is_wrong: Array
    found: Sequence[Any] | Array
    expected: Sequence[Any] | Array


@dataclass
class Comparison:
    """The fields of a table, and the arguments of one call of ``OracleTable.check``."""

    inputs: Field
    after: Field
    results: Field | None
    phases: Array
    marked: Array
    is_sampled: bool
    #: The positions, among the numbers of the results, of the oracle's own arguments.
    echoes: tuple[int, ...]
    #: The models that the user has passed, by the name of the argument.
    models: dict[str, Model]
    atol: Fraction
    phase_atol: float

    def __post_init__(self) -> None:
        self._detector = WeakCheckDetector(self.is_sampled, self.phase_atol)

    def verdict(self) -> tuple[str | None, list[str]]:
        """Return the message about the wrong rows, or ``None`` if none is, and the warnings."""
        mismatch = self._mismatch()
        warnings = [*self._detector.model_warnings()]
        if mismatch is None:
            warnings += self._detector.pass_warnings()
            for name, field in self._named_fields():
                warnings += bool_tolerance_warnings(name, field, self.atol)
        return mismatch, warnings

    def _named_fields(self) -> list[tuple[str, Field]]:
        fields = ("result", self.results), ("after", self.after)
        return [(name, each) for name, each in fields if name in self.models and each is not None]

    def _mismatch(self) -> str | None:
        """Compare every row, and describe the smallest wrong input if there is one."""
        count, smallest, shift, is_shifted = 0, None, None, True
        for span in spans(len(self.phases)):
            rows = python_rows(self.inputs, span)
            # A model is not called through map or a generator, which would mistake a StopIteration
            # from the model for the end of the rows.
            expected = {name: [model(row) for row in rows] for name, model in self.models.items()}
            fields = [
                *self._compare_phases(span, rows, expected),
                *self._compare_values(span, rows, expected),
            ]
            wrong = np.flatnonzero(np.any([each.is_wrong for each in fields], axis=0)).tolist()
            count += len(wrong)
            row = min(wrong, key=rows.__getitem__, default=None)
            if row is not None and (smallest is None or rows[row] < smallest[0]):
                smallest = rows[row], "; ".join(_described(fields, row))
            # Find out whether the phases are all off by the same angle, and nothing else is wrong.
            offsets = np.subtract(fields[0].found, fields[0].expected)
            shift = offsets[0] if shift is None else shift
            is_shifted &= bool(np.all(distance(offsets, shift) <= PHASE_ROUNDING))
            is_shifted &= not any(a.is_wrong.any() for a in fields[1:] if a.name != "marked")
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

    def _compare_phases(
        self, span: slice, rows: list[Any], expected: dict[str, list[Any]]
    ) -> Iterator[_FieldComparison]:
        """Yield the comparison of the phases, and then that of ``marked`` if both have a model."""
        phases, allowed = self.phases[span], PHASE_ROUNDING + self.phase_atol
        marks = np.zeros(len(rows), bool)
        if "marked" in expected:
            marks = np.array([bool(each) for each in expected["marked"]])
            self._detector.record_marks(rows, expected["marked"], marks)
        if "phase" not in expected:
            radians = math.pi * marks
            yield _FieldComparison(
                "phase", ~(distance(phases, radians) <= allowed), phases, radians
            )
            return
        angles = Angles.of(expected["phase"])
        errors = distance(phases, angles.radians)
        self._detector.record_angles(angles, errors)
        self._detector.record_values("phase", [angles.radians])
        yield _FieldComparison(
            "phase", ~(errors <= allowed + angles.rounding), phases, angles.radians
        )
        if "marked" in expected:
            is_wrong = self.marked[span] != marks
            if self.phase_atol:
                is_wrong &= ~(marks & (distance(phases, math.pi) <= allowed))
            yield _FieldComparison("marked", is_wrong, self.marked[span], marks)

    def _compare_values(
        self, span: slice, rows: list[Any], expected: dict[str, list[Any]]
    ) -> Iterator[_FieldComparison]:
        for name, field in self._named_fields():
            found = python_rows(field, span)
            # Even an oracle that does nothing has variables that differ between the rows. So they
            # count only in ``after``, and only if they have changed.
            if name == "after":
                self._detector.record_change(found != rows)
            else:
                columns = enumerate(values_by_number(field))
                computed = [column[span] for i, column in columns if i not in self.echoes]
                self._detector.record_values(name, computed)
            pairs = zip(found, expected[name], strict=True)
            is_wrong = np.array([not _is_same(*pair, self.atol) for pair in pairs])
            yield _FieldComparison(name, is_wrong, found, expected[name])
        if "after" not in expected:
            found = python_rows(self.after, span)
            yield _FieldComparison("after", np.array([*map(operator.ne, found, rows)]), found, rows)


def _described(fields: Sequence[_FieldComparison], row: int) -> Iterator[str]:
    for name, is_wrong, found, expected in fields:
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
    # The model may return an irrational square root, which can differ from the value by as little
    # as the square of the value's resolution. So it is evaluated to twice the value's bits.
    bits = 2 * (value.numerator * value.denominator * atol.denominator).bit_length()
    wanted = exact_value(expected, bits)
    return bool(found == expected) if wanted is None else abs(value - wanted) <= atol
