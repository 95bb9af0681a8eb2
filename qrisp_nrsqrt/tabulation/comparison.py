"""Holding a table's fields against plain Python."""

import math
import operator
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from qrisp_nrsqrt.tabulation.columns import Array, Field, python_rows, spans

Model: TypeAlias = Callable[[Any], Any]

#: Two phases are equal up to this, and up to this share of the expected one.
PHASE_ROUNDING, _FLOAT_ROUNDING = 1e-10, 1e-15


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
    #: Those that the user has named.
    models: dict[str, Model]
    atol: Any

    def mismatch(self) -> str | None:
        """What is wrong, if anything."""
        count, smallest, shift, is_shifted = 0, None, None, True
        for span in spans(len(self.phases)):
            rows = python_rows(self.inputs, span)
            aspects = [*self._aspects(span, rows)]
            wrong = np.flatnonzero(np.any([each.is_wrong for each in aspects], axis=0)).tolist()
            count += len(wrong)
            row = min(wrong, key=rows.__getitem__, default=None)
            if row is not None and (smallest is None or rows[row] < smallest[0]):
                smallest = rows[row], "; ".join(_described(aspects, row))
            offsets = np.subtract(aspects[0].found, aspects[0].expected)
            shift = offsets[0] if shift is None else shift
            is_shifted &= bool(np.all(_distance(offsets, shift) <= PHASE_ROUNDING))
            is_shifted &= not any(a.is_wrong.any() for a in aspects[1:] if a.name != "marked")
        if smallest is None:
            return None
        report = (
            f"{count} of {len(self.phases)} rows {'is' if count == 1 else 'are'} wrong. The "
            f"smallest such input is {smallest[0]}: {smallest[1]}."
        )
        if is_shifted and shift is not None and _distance(shift, 0) > PHASE_ROUNDING:
            angle = math.remainder(shift, math.tau)
            report += f" Only one global phase differs, by {angle:.6g}. Under a control it counts."
        return report

    def _aspects(self, span: slice, rows: list[Any]) -> Iterator[_Aspect]:
        """The phase comes first."""
        expected = {name: [*map(model, rows)] for name, model in self.models.items()}
        marks = np.fromiter(map(bool, expected.get("marked", [False] * len(rows))), bool)
        angles = np.array(_angles(expected["phase"])) if "phase" in expected else math.pi * marks
        allowed = PHASE_ROUNDING + _FLOAT_ROUNDING * abs(angles)
        allowed += float(self.atol or 0) * ("phase" in expected)
        phases = self.phases[span]
        yield _Aspect("phase", ~(_distance(phases, angles) <= allowed), phases, angles)
        if "marked" in expected and "phase" in expected:
            yield _Aspect("marked", self.marked[span] != marks, self.marked[span], marks)
        for name, field in (("result", self.results), ("after", self.after)):
            if name in expected and field is not None:
                found = python_rows(field, span)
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


def _distance(angles: Any, others: Any) -> Any:
    with np.errstate(invalid="ignore"):
        return abs((angles - others + math.pi) % math.tau - math.pi)


def _angles(given: list[Any]) -> list[float]:
    for kind in {*map(type, given)}:
        if not hasattr(kind, "__float__") or issubclass(kind, complex):
            raise TypeError(f"phase has returned a {kind.__name__}. Return an angle in radians.")
    return [*map(float, given)]


def _is_same(found: Any, expected: Any, atol: Any) -> bool:
    if isinstance(expected, np.ndarray | np.generic):
        expected = expected.tolist()
    if isinstance(found, tuple):
        is_as_long = isinstance(expected, list | tuple) and len(expected) == len(found)
        return is_as_long and all(
            _is_same(*pair, atol) for pair in zip(found, expected, strict=True)
        )
    if found == expected:
        return True
    if not atol or not isinstance(expected, int | float | Fraction | Decimal):
        return False
    is_finite = isinstance(expected, int | Fraction) or math.isfinite(expected)
    return is_finite and bool(abs(Fraction(found) - Fraction(expected)) <= atol)
