"""The qubits that a rounded result needs."""

from typing import Literal, TypeAlias

from qrisp_nrsqrt.sizes import Size, at_least, choose, root_width

Rounding: TypeAlias = Literal["floor", "ceil", "nearest"]


def rounded_root_width(bits: Size, shift: Size, rounding: Rounding) -> Size:
    """For ``sqrt(N * 2**shift)`` and any ``N`` of ``bits`` bits. Rounding up may carry."""
    floor_width = root_width(bits + shift)
    full_top_pair = bits + shift == 2 * floor_width
    if rounding == "nearest":
        return floor_width + choose(full_top_pair & (shift < floor_width), 1, 0)
    if rounding == "ceil":
        just_below_two = (bits + shift == 1) & (shift < 0)
        return floor_width + choose((full_top_pair & (shift <= floor_width)) | just_below_two, 1, 0)
    return floor_width


def reciprocal_width(shift: Size, rounding: Rounding) -> Size:
    """For ``sqrt(2**shift / N)``, which is largest at ``N = 1``. Only ``sqrt(2)`` can carry."""
    floor_width = at_least((shift >> 1) + 1, 1)
    return floor_width + choose(shift == 1, 1, 0) if rounding == "ceil" else floor_width
