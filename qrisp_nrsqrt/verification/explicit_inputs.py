"""The rows that a user gives."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import islice
from typing import Any

import numpy as np

from qrisp_nrsqrt.frontend.constant_checks import checked_number, exact_decimal
from qrisp_nrsqrt.verification.columns import FLOAT_BITS, Array, Column, ColumnSet, spans


def as_rows(inputs: Any, most: int) -> Sequence[Any] | Array:
    """An iterator is read only up to one row past the ``most``."""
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
        return inputs[: most + 1]
    if isinstance(inputs, list | tuple):
        return inputs
    return np.asarray(inputs) if hasattr(inputs, "__array__") else [*islice(inputs, most + 1)]


def write_given(sheet: ColumnSet, columns: Sequence[Column], is_list: bool, rows: Any) -> None:
    for span in spans(sheet.rows):
        own = _split(rows[span], len(columns)) if is_list else [rows[span]]
        steps = [_checked_steps(*each) for each in zip(columns, own, strict=True)]
        sheet.write(
            span.start, (each for array in steps for each in array.reshape(len(array), -1).T)
        )


def has_every_input(sheet: ColumnSet) -> bool:
    bits = sum(number.size for number in sheet.numbers)
    if sheet.rows >> bits == 0:
        return False
    is_there = np.zeros(2**bits, bool)
    for span in spans(sheet.rows):
        codes = 0
        for number, steps in zip(sheet.numbers, sheet.read(span), strict=True):
            codes = codes << number.size | steps - number.ends[0]
        is_there[codes] = True
    return bool(is_there.all())


def _split(rows: Any, count: int) -> list[Any]:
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


def _checked_steps(column: Column, given: Any) -> Array:
    values = given if isinstance(given, np.ndarray) else np.array(given, object)
    if values.shape[1:] != column.shape:
        wanted = f"an array of shape {column.shape}" if column.shape else "one number"
        raise ValueError(
            f"The inputs have the shape {values.shape[1:]} in each row, where a variable takes "
            f"{wanted}. Pass a row for each input, in the shape of the variables."
        )
    steps = _by_floats(column, values)
    if steps is None:
        steps = np.array([_exact_steps(column, each) for each in values.flat], column.step_type)
    return steps.reshape(values.shape)


def _by_floats(column: Column, values: Array) -> Array | None:
    """The quick way, where floats are exact and all is well."""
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
        steps = np.rint(np.ldexp(floats, -column.exponent))
    fits = (np.ldexp(steps, column.exponent) == floats) & (abs(floats) < 2**FLOAT_BITS)
    fits &= (column.ends[0] <= steps) & (steps <= column.ends[1])
    return steps.astype(np.int64) if fits.all() else None


def _exact_steps(column: Column, given: Any) -> int:
    value = checked_number(int(given) if isinstance(given, bool | np.bool_) else given, "an input")
    steps = value / column.step
    if steps.denominator != 1 or not column.ends[0] <= steps <= column.ends[1]:
        step, lowest, highest = (
            exact_decimal(Fraction(each * column.step)) for each in (1, *column.ends)
        )
        fault = "out of range" if steps.denominator == 1 else "not representable"
        raise ValueError(
            f"The input {given} is {fault}. Pass multiples of {step} from {lowest} to {highest}, "
            "or use a variable of another format."
        )
    return int(steps)
