"""The warnings of ``OracleTable.check``, for a comparison that a broken oracle could pass."""

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from inspect import isroutine
from typing import Any

import numpy as np

from qrisp_nrsqrt.tools.verification.angles import MAX_PHASE_ROUNDING, PHASE_ROUNDING, Angles
from qrisp_nrsqrt.tools.verification.columns import Array, Field, values_by_number

#: Every warning begins with this, so that one filter selects them all.
PREFIX = "This check"
_GIVE_INPUTS = (
    "Pass the inputs that matter as inputs= to oracle_table, or increase samples= until every "
    "input is run."
)


class WeakCheckDetector:
    """Records what the models return, one span of rows at a time, and then gives the warnings."""

    def __init__(self, is_sampled: bool, phase_atol: float) -> None:
        self._is_sampled, self._phase_atol = is_sampled, phase_atol
        self._marks: set[bool] = set()
        self._is_always_none = True
        self._bad_mark: str | None = None
        #: The first row of each model, and whether any model has told two rows apart.
        self._first: dict[str, Any] = {}
        self._tells_rows_apart = False
        self._largest_float = self._largest_accepted_error = 0.0

    def record_marks(self, rows: list[Any], returned: list[Any], marks: Array) -> None:
        self._marks.update(np.unique(marks).tolist())
        kinds = {*map(type, returned)}
        self._is_always_none &= kinds == {type(None)}
        if self._bad_mark is None and not kinds <= {bool, int, np.bool_, type(None)}:
            for row, value in zip(rows, returned, strict=True):
                if _is_not_a_truth_value(value):
                    self._bad_mark = f"{value!r} on the input {row}"
                    break

    def record_values(self, name: str, columns: list[Array]) -> None:
        """Note whether any of these columns of the model ``name`` differs between a sample's rows.

        The warning is about the model's values, but the columns may hold the oracle's instead: the
        warning is given only if every row has passed, and the two then agree.
        """
        if self._is_sampled and not self._tells_rows_apart:
            first = self._first.setdefault(name, [column[0] for column in columns])
            pairs = zip(columns, first, strict=True)
            self._tells_rows_apart = any((column != value).any() for column, value in pairs)

    def record_change(self, has_changed: bool) -> None:
        """Note whether the variables have changed on some row, as the model ``after`` expects."""
        self.record_values("after", [])
        self._tells_rows_apart |= has_changed

    def record_angles(self, angles: Angles, errors: Array) -> None:
        radians, rounding, is_float = angles
        is_too_large = is_float & (rounding > max(MAX_PHASE_ROUNDING, self._phase_atol))
        largest = abs(radians[is_too_large]).max(initial=0)
        self._largest_float = max(self._largest_float, largest)
        is_beyond_tolerance = ~is_float & (errors > PHASE_ROUNDING + self._phase_atol)
        self._largest_accepted_error = max(
            self._largest_accepted_error, errors[is_beyond_tolerance].max(initial=0)
        )

    def model_warnings(self) -> Iterator[str]:
        """Yield the warnings that apply whether or not the comparison has found a wrong row."""
        if self._marks and self._is_always_none:
            yield (
                f"{PREFIX} has a marked= model that returns None on every row, which marks "
                "nothing. Add the missing return statement, or return False."
            )
        if self._bad_mark:
            yield (
                f"{PREFIX} has a marked= model that returns {self._bad_mark}, which is not a "
                "truth value: NaN, the string 'False' and the list [False, False] all count as "
                "true. Return a bool, as any() or all() does."
            )

    def pass_warnings(self) -> Iterator[str]:
        """Yield the warnings that apply only if every row has passed."""
        if self._is_sampled and len(self._marks) == 1 and not self._is_always_none:
            which, other = ("all", "every input") if True in self._marks else ("none", "nothing")
            yield (
                f"{PREFIX} ran on a sample, and the model marks {which} of its rows, so an oracle "
                f"that marks {other} passes too. {_GIVE_INPUTS}"
            )
        elif self._first and not self._marks and not self._tells_rows_apart:
            yield (
                f"{PREFIX} ran on a sample, and the models expect the same of all its rows, so an "
                f"oracle that ignores its input passes too. {_GIVE_INPUTS}"
            )
        if self._phase_atol + PHASE_ROUNDING >= math.pi:
            yield (
                f"{PREFIX} accepts every phase, as its tolerance for phases is pi or more. Pass a "
                "smaller phase_atol, which is in radians and defaults to atol."
            )
        if self._largest_float:
            yield (
                f"{PREFIX} cannot compare a phase of {self._largest_float:.3g} radians, as a float "
                "of that size is too coarse. Return an int or a Fraction, which is reduced "
                "exactly, or reduce the angle modulo 2 pi before it becomes a float."
            )
        if self._largest_accepted_error:
            yield (
                f"{PREFIX} has accepted a phase error of {self._largest_accepted_error:.3g} "
                "radians as the rounding of a large angle. Reduce each gate's angle modulo 2 pi "
                "before it becomes a float, and give the model enough digits, or allow the error "
                "with phase_atol."
            )


def bool_tolerance_warnings(name: str, field: Field, atol: Fraction) -> Iterator[str]:
    """Yield a warning if ``atol`` accepts both values of a ``QuantumBool`` in the field."""
    if atol >= 1 and any(column.dtype == bool for column in values_by_number(field)):
        yield (
            f"{PREFIX} accepts either value of a QuantumBool in {name}, as atol is 1 or more. Pass "
            "a smaller atol, and a tolerance for phases as phase_atol."
        )


def _is_not_a_truth_value(value: Any) -> bool:
    is_collection = isinstance(value, Iterable) and getattr(value, "ndim", 1) != 0
    return is_collection or isinstance(value, str) or isroutine(value) or _is_nan(value)


def _is_nan(value: Any) -> bool:
    try:
        return math.isnan(value)
    except (TypeError, OverflowError):
        return False
