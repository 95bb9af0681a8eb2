"""Looking up the outcomes of a ``QuantumArray`` by value, however wide its entries are.

Qrisp hashes an ``OutcomeArray`` by its bytes, which depend on its dtype. And it wraps the integers
of a list to 32 bits, so ``OutcomeArray([2**40, 1])`` is another outcome's key. The results of
``simulate`` therefore take tuples as keys too.

An outcome is *wide* if no NumPy number type holds its entries. Its bytes are then memory addresses,
so two equal outcomes would have different hashes. We hash it by its entries instead.
"""

from functools import cached_property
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
    """A ``dict`` that finds the outcome of an array by its entries, whatever type holds them."""

    def __getitem__(self, key: Any) -> Any:
        return super().__getitem__(self._stored_key(key))

    def __contains__(self, key: object) -> bool:
        return super().__contains__(self._stored_key(key))

    def get(self, key: Any, default: Any = None, /) -> Any:
        return super().get(self._stored_key(key), default)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, dict) and len(other) == len(self):
            other = {self._stored_key(key): value for key, value in other.items()}
        return super().__eq__(other)

    __ne__ = object.__ne__  # It negates our __eq__, which the one of dict would ignore.

    def _stored_key(self, key: Any) -> Any:
        return key if super().__contains__(key) else self._keys_by_value.get(_as_tuples(key), key)

    @cached_property
    def _keys_by_value(self) -> dict[Any, Any]:
        return {_as_tuples(key): key for key in self}


def with_lookup_by_value(outcomes: dict[Any, Any]) -> dict[Any, Any]:
    """Return the outcomes in a ``dict`` that can look up those of arrays, if there are any."""
    labels = (each for key in outcomes for each in (key if isinstance(key, tuple) else [key]))
    return (
        _Outcomes(outcomes) if {OutcomeArray, WideOutcomeArray} & {*map(type, labels)} else outcomes
    )


def _as_tuples(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        value = value.tolist()
    return tuple(map(_as_tuples, value)) if isinstance(value, list | tuple) else value
