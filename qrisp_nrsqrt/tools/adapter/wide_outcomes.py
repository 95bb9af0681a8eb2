"""Outcomes of a ``QuantumArray`` whose entries are too wide for NumPy's own number types.

Qrisp hashes an ``OutcomeArray`` by its bytes. The bytes of an array of Python numbers are memory
addresses, so two equal outcomes would have different hashes, and a lookup in the results would
fail. We hash such a *wide* outcome by its entries instead.
"""

from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray
from qrisp import OutcomeArray


class WideOutcomeArray(OutcomeArray):
    """An outcome that hashes and compares like the nested tuple of its entries."""

    def __new__(cls, entries: NDArray[Any]) -> Any:
        return super().__new__(cls, entries.astype(object))

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(_as_tuples(self))

    def __eq__(self, other: object) -> bool:
        return bool(_as_tuples(self) == _as_tuples(other))


class _Outcomes(dict[Any, Any]):
    """A ``dict`` that finds a wide outcome even when the key is a plain ``OutcomeArray``."""

    def __getitem__(self, key: Any) -> Any:
        return super().__getitem__(self._stored_key(key))

    def __contains__(self, key: object) -> bool:
        return super().__contains__(self._stored_key(key))

    def get(self, key: Any, default: Any = None, /) -> Any:
        return super().get(self._stored_key(key), default)

    def _stored_key(self, key: Any) -> Any:
        if super().__contains__(key):
            return key
        return tuple(map(_widened, key)) if isinstance(key, tuple) else _widened(key)


def with_lookup_by_value(outcomes: dict[Any, Any]) -> dict[Any, Any]:
    """Return the outcomes in a ``dict`` that can look up wide ones, if there are any."""
    labels = (each for key in outcomes for each in (key if isinstance(key, tuple) else [key]))
    return _Outcomes(outcomes) if WideOutcomeArray in map(type, labels) else outcomes


def _widened(label: Any) -> Any:
    """Return a wide outcome as a ``WideOutcomeArray``, and any other label as it is.

    A narrow outcome is stored under Qrisp's own hash, so it would not be found once converted.
    """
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
