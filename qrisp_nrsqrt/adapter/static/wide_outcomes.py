"""The outcomes of an array whose entries are too wide for NumPy's own number types.

Qrisp hashes an ``OutcomeArray`` by its bytes. Those of an array of Python numbers are addresses, so
two equal outcomes would have different hashes.
"""

from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray
from qrisp import OutcomeArray


class WideOutcomeArray(OutcomeArray):
    """Hashes and compares as the nested tuple of its entries does."""

    def __new__(cls, entries: NDArray[Any]) -> Any:
        return super().__new__(cls, entries.astype(object))

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(_as_tuples(self))

    def __eq__(self, other: object) -> bool:
        return bool(_as_tuples(self) == _as_tuples(other))


class _Outcomes(dict[Any, Any]):
    """Finds a wide outcome by its entries, also when Qrisp's own ``OutcomeArray`` asks for it."""

    def __getitem__(self, key: Any) -> Any:
        return super().__getitem__(self._own(key))

    def __contains__(self, key: object) -> bool:
        return super().__contains__(self._own(key))

    def get(self, key: Any, default: Any = None, /) -> Any:
        return super().get(self._own(key), default)

    def _own(self, key: Any) -> Any:
        if super().__contains__(key):
            return key
        return tuple(map(_widened, key)) if isinstance(key, tuple) else _widened(key)


def with_lookup_by_value(outcomes: dict[Any, Any]) -> dict[Any, Any]:
    """The same ``dict``, unless it has a wide outcome."""
    labels = (each for key in outcomes for each in (key if isinstance(key, tuple) else [key]))
    return _Outcomes(outcomes) if WideOutcomeArray in map(type, labels) else outcomes


def _widened(label: Any) -> Any:
    """The narrow outcomes in the same key keep their hashes."""
    entries = label.ravel().tolist() if isinstance(label, OutcomeArray) else []
    is_wide = any(
        isinstance(each, Fraction)
        or (isinstance(each, int | float) and not -(2**63) <= each < 2**63)
        for each in entries
    )
    return WideOutcomeArray(label) if is_wide else label


def _as_tuples(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        value = value.tolist()
    return tuple(map(_as_tuples, value)) if isinstance(value, list | tuple) else value
