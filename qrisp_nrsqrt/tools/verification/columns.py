"""The exact values of variables, with an entry for each row of a table.

A *mantissa* is a value divided by its resolution ``2**exponent``, and so is a signed integer.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from qrisp import QuantumArray, QuantumBool, QuantumFloat, QuantumVariable

from qrisp_nrsqrt.adapter.variables import entries_of
from qrisp_nrsqrt.frontend.checks import checked_format
from qrisp_nrsqrt.primitives.sizes import Format
from qrisp_nrsqrt.tools.adapter.decoding import decodes_as
from qrisp_nrsqrt.tools.simulation.bits import MAX_INT64_BITS

Array: TypeAlias = NDArray[Any]
#: An attribute of a table: an array with an entry for each row. A list of variables has a tuple
#: of such arrays.
Field: TypeAlias = Array | tuple[Array, ...]

#: A ``float64`` is exact for up to this many bits, and down to this exponent.
FLOAT_BITS, _FINEST_FLOAT = 53, -1074


@dataclass(frozen=True)
class ColumnFormat(Format):
    """The format and the shape of a variable or an array. The values are in a ``ColumnSet``.

    All entries of an array have the same format. A single variable has the shape ``()``.
    """

    # ``Format`` allows values that Jasp traces for these two fields, but a table has only ints.
    bits: int
    exponent: int
    #: Whether the variable is a ``QuantumBool``.
    is_flag: bool
    shape: tuple[int, ...]

    @classmethod
    def of(cls, variable: QuantumVariable | QuantumArray, role: str) -> "ColumnFormat":
        """Read and check the format. ``role`` names the variable in an error message."""
        shape = tuple(variable.shape) if isinstance(variable, QuantumArray) else ()
        found = {cls._of_entry(entry, shape, role) for entry in entries_of(variable)}
        if not found:
            raise ValueError(f"{role} holds an empty QuantumArray. Give it at least one entry.")
        if len(found) > 1:
            raise ValueError(
                f"{role} is an array whose entries differ in format. Use a list of the entries."
            )
        return found.pop()

    @classmethod
    def _of_entry(cls, entry: Any, shape: tuple[int, ...], role: str) -> "ColumnFormat":
        if isinstance(entry, QuantumBool):
            return cls(1, 0, False, True, shape)
        if not decodes_as(entry, QuantumFloat):
            raise TypeError(
                f"{role} holds a {type(entry).__name__}, and a table has only plain numbers. Use a "
                "QuantumFloat, a QuantumBool or a QuantumArray of either."
            )
        if not entry.size:
            raise ValueError(f"{role} holds a QuantumFloat of no qubits. Give it at least one.")
        # checked_format refuses a deleted variable, but a table needs only its format.
        live = entry.duplicate() if entry.is_deleted() else entry
        found = checked_format(live, f"a number in {role.lower()}")
        return cls(int(found.bits), int(found.exponent), found.signed, False, shape)

    @property
    def size(self) -> int:
        return self.bits + self.signed

    @property
    def mantissa_range(self) -> tuple[int, int]:
        """The lowest and the highest mantissa."""
        return -(self.signed << self.bits), (1 << self.bits) - 1

    @property
    def resolution(self) -> Any:
        return 2**self.exponent if self.exponent >= 0 else Fraction(1, 2**-self.exponent)

    @property
    def mantissa_type(self) -> type:
        return np.int64 if self.size <= MAX_INT64_BITS else object

    @property
    def value_type(self) -> type:
        """The NumPy type that holds every value of the format exactly."""
        if self.is_flag:
            return np.bool_
        if self.exponent >= 0:
            return np.int64 if self.top <= MAX_INT64_BITS else object
        return np.float64 if self.bits <= FLOAT_BITS and self.exponent >= _FINEST_FLOAT else object

    def values(self, mantissas: Array) -> Array:
        kind = self.value_type
        values: Array = mantissas.astype(kind)
        if kind is np.float64:
            return np.asarray(np.ldexp(values, self.exponent))
        return values * self.resolution if self.exponent else values

    def mantissas(self, values: Array) -> Array:
        if self.value_type is np.float64:
            values = np.ldexp(values, -self.exponent)
        elif self.exponent:
            values = values // self.resolution
        return values.astype(self.mantissa_type, copy=False)


class ColumnSet:
    """The values of several variables in every row, which are written and read as mantissas."""

    def __init__(self, columns: Sequence[ColumnFormat], is_list: bool, rows: int) -> None:
        self.columns, self.is_list = columns, is_list
        self.rows = rows
        #: A ``ColumnFormat`` for each variable, and for each entry of each array.
        self.numbers = numbers_of(columns)
        self._arrays: list[Array] = [np.empty((rows, *c.shape), c.value_type) for c in columns]
        self._views = values_by_number(tuple(self._arrays))

    @property
    def field(self) -> Field:
        """The values as a table shows them. Reading this makes the arrays read-only."""
        for array in self._arrays:
            array.flags.writeable = False
        return tuple(self._arrays) if self.is_list else self._arrays[0]

    def write(self, first: int, mantissas: Iterable[Array]) -> None:
        """Write an array of mantissas for each of ``numbers``, starting at the row ``first``."""
        for number, view, own in zip(self.numbers, self._views, mantissas, strict=True):
            view[first : first + len(own)] = number.values(own)

    def read(self, span: slice) -> list[Array]:
        return [
            each.mantissas(view[span]) for each, view in zip(self.numbers, self._views, strict=True)
        ]


def numbers_of(columns: Iterable[ColumnFormat]) -> list[ColumnFormat]:
    """Repeat each column once for each of its entries."""
    return [column for column in columns for _ in range(math.prod(column.shape))]


def values_by_number(field: Field) -> list[Array]:
    """Return a view of the rows for each variable, and for each entry of each array."""
    arrays = field if isinstance(field, tuple) else [field]
    return [view for array in arrays for view in array.reshape(len(array), -1).T]


def spans(rows: int, size: int = 2**16) -> Iterable[slice]:
    """Split the rows into slices, so that temporary arrays stay small."""
    return (slice(first, min(first + size, rows)) for first in range(0, rows, size))


def python_rows(field: Field, span: slice) -> list[Any]:
    """Return rows as Python numbers. A list of variables or an array gives a tuple in each row."""
    if isinstance(field, tuple):
        return [*zip(*(python_rows(array, span) for array in field), strict=True)]
    if field.ndim > 1:
        return python_rows(tuple(field.swapaxes(0, 1)), span)
    rows: list[Any] = field[span].tolist()
    return rows
