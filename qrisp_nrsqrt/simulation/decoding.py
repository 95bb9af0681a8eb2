"""From the code of a variable or an array to the label that Qrisp gives it."""

from collections.abc import Callable, Hashable
from typing import Any

import numpy as np
from qrisp import OutcomeArray, QuantumArray, QuantumFloat


def decoder_of(measured: Any) -> Callable[[int], Hashable]:
    """Qrisp's decoder of a ``QuantumFloat`` is slow, keeps 53 bits and raises from 64 on."""
    if decodes_as(measured, QuantumFloat):
        return _float_decoder(measured)
    if decodes_as(measured, QuantumArray) and decodes_as(measured.qtype, QuantumFloat):
        return _array_decoder(measured)

    def decode(code: int) -> Hashable:
        label: Any = measured.decoder(code)
        is_plain_array = isinstance(label, np.ndarray) and not isinstance(label, OutcomeArray)
        return OutcomeArray(label) if is_plain_array else label

    return decode


def decodes_as(measured: Any, kind: type[QuantumFloat | QuantumArray]) -> bool:
    return getattr(measured.decoder, "__func__", None) is kind.decoder


def _float_decoder(variable: Any) -> Callable[[int], int | float]:
    sign = bool(variable.signed) << variable.size >> 1
    exponent = variable.exponent
    if exponent != int(exponent):
        own: Callable[[int], float] = variable.decoder
        return own
    scale: int = 2 ** abs(int(exponent))
    if exponent >= 0:
        return lambda code: (code - 2 * (code & sign)) * scale
    return lambda code: (code - 2 * (code & sign)) / scale


def _array_decoder(array: Any) -> Callable[[int], Hashable]:
    """An outcome is hashed by its bytes, so it has Qrisp's type wherever that holds it."""
    decode_entry, width = _float_decoder(array.qtype), array.qtype.size
    shifts = range(width * (array.size - 1), -1, -width)

    def decode(code: int) -> Hashable:
        entries = [decode_entry(code >> shift & (1 << width) - 1) for shift in shifts]
        is_small = array.qtype.exponent >= 0 and all(-(2**31) <= each < 2**31 for each in entries)
        values = np.array(entries, np.int32 if is_small else None)
        return OutcomeArray(values.reshape(array.shape))

    return decode
