"""Checking and storing the rows that the user passes as ``inputs``."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import islice
from typing import Any

import numpy as np

from qrisp_nrsqrt.frontend.constant_checks import checked_number, exact_decimal
from qrisp_nrsqrt.tools.verification.columns import (
    FLOAT_BITS,
    Array,
    ColumnFormat,
    ColumnSet,
    spans,
    values_by_number,
)


def as_rows(inputs: Any, limit: int) -> Sequence[Any] | Array:
    """Return the inputs as a sequence. An iterator is read for at most ``limit + 1`` rows."""
    is_one_number = getattr(inputs, "ndim", 1) == 0
    if (
        isinstance(inputs, str | bytes | Mapping)
        or is_one_number
        or not isinstance(inputs, Iterable)
    ):
        raise TypeError(
            f"inputs is of type {type(inputs).__name__}. Pass a list of values or of tuples of "
            "values, a range or a NumPy array."
        )
    if isinstance(inputs, range):
        return inputs[: limit + 1]
    if isinstance(inputs, list | tuple):
        return inputs
    return np.asarray(inputs) if hasattr(inputs, "__array__") else [*islice(inputs, limit + 1)]


def write_inputs(values: ColumnSet, rows: Any) -> None:
    """Check the user's ``rows``, and store them in ``values``."""
    for span in spans(values.rows):
        own = _split(rows[span], len(values.columns)) if values.is_list else [rows[span]]
        pairs = zip(values.columns, own, strict=True)
        mantissas = tuple(_checked_mantissas(*pair) for pair in pairs)
        values.write(span.start, values_by_number(mantissas))


def has_every_input(values: ColumnSet) -> bool:
    """Whether every possible input occurs among the rows."""
    bits = sum(number.size for number in values.numbers)
    if values.rows >> bits == 0:
        return False
    is_there = np.zeros(2**bits, bool)
    for span in spans(values.rows):
        codes = 0
        for number, mantissas in zip(values.numbers, values.read(span), strict=True):
            codes = codes << number.size | mantissas - number.mantissa_range[0]
        is_there[codes] = True
    return bool(is_there.all())


def _split(rows: Any, count: int) -> list[Any]:
    """Transpose the rows, to get the values of each of the ``count`` variables."""
    if isinstance(rows, np.ndarray) and rows.shape[1:2] == (count,):
        return [rows[:, i] for i in range(count)]
    for row in rows:
        is_sequence = isinstance(row, list | tuple) or getattr(row, "ndim", 0) > 0
        if not is_sequence or len(row) != count:
            raise ValueError(
                f"The input {row!r} does not have one value for each of the {count} variables. "
                "Pass a tuple for each row, as zip(*columns) gives."
            )
    return [*zip(*rows, strict=True)]


def _checked_mantissas(column: ColumnFormat, given: Any) -> Array:
    values = given if isinstance(given, np.ndarray) else np.array(given, object)
    if values.shape[1:] != column.shape:
        wanted = f"an array of shape {column.shape}" if column.shape else "one number"
        raise ValueError(
            f"The inputs have the shape {values.shape[1:]} in each row, where a variable takes "
            f"{wanted}. Pass a row for each input, in the shape of the variables."
        )
    mantissas = _mantissas_by_floats(column, values)
    if mantissas is None:
        mantissas = np.array(
            [_exact_mantissa(column, each) for each in values.flat], column.mantissa_type
        )
    return mantissas.reshape(values.shape)


def _mantissas_by_floats(column: ColumnFormat, values: Array) -> Array | None:
    """Convert all values at once, or return ``None`` if floats could round or one is invalid."""
    kinds = {*map(type, values.flat)} if values.dtype == object else {values.dtype.type}
    plain = (int, float, np.bool_, np.integer, np.float32)
    if abs(column.exponent) + column.bits > FLOAT_BITS or not all(
        issubclass(kind, plain) for kind in kinds
    ):
        return None
    try:
        floats = values.astype(float)
    except OverflowError:
        return None
    with np.errstate(all="ignore"):
        mantissas = np.rint(np.ldexp(floats, -column.exponent))
    fits = (np.ldexp(mantissas, column.exponent) == floats) & (abs(floats) < 2**FLOAT_BITS)
    fits &= (column.mantissa_range[0] <= mantissas) & (mantissas <= column.mantissa_range[1])
    return mantissas.astype(np.int64) if fits.all() else None


def _exact_mantissa(column: ColumnFormat, given: Any) -> int:
    value = checked_number(int(given) if isinstance(given, bool | np.bool_) else given, "an input")
    mantissa = value / column.resolution
    bottom, top = column.mantissa_range
    if mantissa.denominator != 1 or not bottom <= mantissa <= top:
        resolution, lowest, highest = (
            exact_decimal(Fraction(each * column.resolution)) for each in (1, bottom, top)
        )
        fault = "out of range" if mantissa.denominator == 1 else "not representable"
        raise ValueError(
            f"The input {given} is {fault}. Pass multiples of {resolution} from {lowest} to "
            f"{highest}, or use a variable of another format."
        )
    return int(mantissa)
