"""Converting the code of a variable or an array to the label that Qrisp would give it."""

import sys
from collections.abc import Callable, Hashable, Set
from contextlib import suppress
from fractions import Fraction
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray
from qrisp import OutcomeArray, QuantumArray, QuantumFloat

from qrisp_nrsqrt.tools.adapter.wide_outcomes import WideOutcomeArray


def labels_of(measured: Any, codes: Set[int]) -> dict[int, Hashable]:
    """Return the label of each code of the variable or array ``measured``.

    A value with fraction bits is rounded to a float. If a float would overflow, or two codes would
    get the same label, all labels are exact instead, with a ``Fraction`` where no float is exact.
    """
    with suppress(OverflowError):
        rounded = dict(zip(codes, map(_decoder(measured, is_exact=False), codes), strict=True))
        if len(set(rounded.values())) == len(codes):
            return rounded
    return dict(zip(codes, map(_decoder(measured, is_exact=True), codes), strict=True))


def _decoder(measured: Any, is_exact: bool) -> Callable[[int], Hashable]:
    """Return the function from a code to its label.

    Unless a subclass has its own decoder, a ``QuantumFloat`` is decoded here. Qrisp's decoder is
    slow, keeps only 53 bits, and raises from 64 bits on.
    """
    if decodes_as(measured, QuantumFloat):
        return _float_decoder(measured, is_exact)
    if decodes_as(measured, QuantumArray) and isinstance(measured.qtype, QuantumFloat):
        return _array_decoder(measured, is_exact)

    def decode(code: int) -> Hashable:
        label: Any = measured.decoder(code)
        is_plain_array = isinstance(label, np.ndarray) and not isinstance(label, OutcomeArray)
        return OutcomeArray(label) if is_plain_array else label

    return decode


def decodes_as(measured: Any, kind: type[QuantumFloat | QuantumArray]) -> bool:
    """Whether ``measured`` uses the decoder of ``kind``, which a subclass may have replaced."""
    return getattr(measured.decoder, "__func__", None) is kind.decoder


def _float_decoder(variable: Any, is_exact: bool) -> Callable[[int], int | float | Fraction]:
    sign = bool(variable.signed) << variable.size >> 1
    exponent = variable.exponent
    if exponent != int(exponent):
        own: Callable[[int], float] = variable.decoder
        return own
    scale: int = 2 ** abs(int(exponent))
    if exponent >= 0:
        return lambda code: (code - 2 * (code & sign)) * scale
    if not is_exact:
        return lambda code: (code - 2 * (code & sign)) / scale
    return lambda code: _float_if_exact(Fraction(code - 2 * (code & sign), scale))


def _float_if_exact(value: Fraction) -> float | Fraction:
    return float(value) if abs(value) <= sys.float_info.max and float(value) == value else value


def _array_decoder(array: Any, is_exact: bool) -> Callable[[int], Hashable]:
    """Return the decoder of an array of ``QuantumFloat`` entries.

    Qrisp hashes an ``OutcomeArray`` by its bytes. So the entries get the dtype that Qrisp would
    give them, unless that dtype cannot hold them. The labels then match the keys of
    ``get_measurement()``.
    """
    decode_entry, width = _decoder(array.qtype, is_exact), array.qtype.size
    is_plain = decodes_as(array.qtype, QuantumFloat)
    shifts = range(width * (array.size - 1), -1, -width)

    def decode(code: int) -> Hashable:
        entries: list[Any] = [decode_entry(code >> shift & (1 << width) - 1) for shift in shifts]
        if array.qtype.exponent >= 0 and all(isinstance(each, Integral) for each in entries):
            kind = _integer_type(entries)
        elif is_plain:
            kind = object if Fraction in map(type, entries) else float
        else:
            label: Hashable = array.decoder(code)
            return label
        values: NDArray[Any] = np.array(entries, kind).reshape(array.shape)
        return WideOutcomeArray(values) if kind is object else OutcomeArray(values)

    return decode


def _integer_type(entries: list[int]) -> type:
    bits = max(int(~each if each < 0 else each).bit_length() for each in entries)
    return np.int32 if bits < 32 else np.int64 if bits < 64 else object
