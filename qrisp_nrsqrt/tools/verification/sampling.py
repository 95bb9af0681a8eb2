"""Choosing the rows when the user gives none: all inputs, or edge cases and a random sample."""

from collections.abc import Iterator, Sequence
from itertools import combinations, islice, product

import numpy as np

from qrisp_nrsqrt.tools.verification.columns import Array, ColumnFormat, ColumnSet, spans

#: The edge cases include at most this many combinations of lowest and highest values, and at most
#: this many rows in which two numbers are equal.
_MAX_COMBINATIONS = 256


def write_every_input(values: ColumnSet) -> None:
    """Write all inputs in ascending order, so that the first variable changes slowest."""
    for span in spans(values.rows):
        rest, mantissas = np.arange(span.start, span.stop), []
        for number in reversed(values.numbers):
            mantissas.append((rest & (1 << number.size) - 1) + number.mantissa_range[0])
            rest = rest >> number.size
        values.write(span.start, reversed(mantissas))


def write_sample(values: ColumnSet, seed: int) -> None:
    """Fill all rows at random, and then overwrite the first ones with the edge cases."""
    random = np.random.default_rng(seed)
    for span in spans(values.rows):
        is_small = random.integers(2, size=span.stop - span.start)
        values.write(
            span.start, (_random_mantissas(number, is_small, random) for number in values.numbers)
        )
    edges: dict[tuple[int, ...], None] = {}
    for row in _edge_rows(values.numbers, random):
        edges[tuple(row)] = None
        if len(edges) == values.rows:
            break
    columns = zip(values.numbers, zip(*edges, strict=True), strict=True)
    values.write(0, (np.array(mantissas, number.mantissa_type) for number, mantissas in columns))


def _random_mantissas(number: ColumnFormat, is_small: Array, random: np.random.Generator) -> Array:
    """Draw a mantissa for each row, uniformly over the range.

    In the rows where ``is_small`` is 1, a random right shift spreads them over the bit lengths.
    """
    rows = len(is_small)
    if number.mantissa_type is object:
        raw = (int.from_bytes(random.bytes(number.size // 8 + 1)) for _ in range(rows))
        mantissas = np.array(
            [each % 2**number.size + number.mantissa_range[0] for each in raw], object
        )
    else:
        mantissas = random.integers(*number.mantissa_range, size=rows, endpoint=True)
    shifted: Array = mantissas >> is_small * random.integers(max(number.bits, 1), size=rows)
    return shifted


def _edges(number: ColumnFormat) -> list[int]:
    """Return the mantissas of the edge cases, with the most important first."""
    lowest, highest = number.mantissa_range
    powers = [sign << i for i in range(number.bits + 1) for sign in (1, -1)]
    edges = [0, 1, highest, lowest, *(power + off for power in powers for off in (0, -1, 1))]
    return [edge for edge in dict.fromkeys(edges) if lowest <= edge <= highest]


def _edge_rows(
    numbers: Sequence[ColumnFormat], random: np.random.Generator
) -> Iterator[Sequence[int]]:
    """Yield rows of mantissas that combine the edge cases of all numbers. Rows may repeat."""

    def random_row() -> list[int]:
        return [int(_random_mantissas(number, np.zeros(1, int), random)[0]) for number in numbers]

    def nearest(mantissa: int, source: ColumnFormat, number: ColumnFormat) -> int:
        lowest, highest = number.mantissa_range
        return int(min(max(mantissa * source.resolution // number.resolution, lowest), highest))

    edges = {number: _edges(number) for number in numbers}
    # Every number takes the first of its edge cases, then the second, and so on.
    for rank in range(4):
        yield [edges[number][rank % len(edges[number])] for number in numbers]
    # All numbers are as close as they can be to the same edge case.
    for source, own in edges.items():
        yield from ([nearest(edge, source, number) for number in numbers] for edge in own)
    # Each number is at one end of its range.
    yield from islice(product(*(number.mantissa_range for number in numbers)), _MAX_COMBINATIONS)
    # Two numbers are equal in an otherwise random row.
    for first, second in islice(combinations(range(len(numbers)), 2), _MAX_COMBINATIONS):
        row = random_row()
        row[second] = nearest(row[first], numbers[first], numbers[second])
        row[first] = nearest(row[second], numbers[second], numbers[first])
        yield row
    # One number goes through its edge cases, while the others are 0, and then random.
    for others in ([0] * len(numbers), random_row()):
        for i, number in enumerate(numbers):
            yield from ([*others[:i], edge, *others[i + 1 :]] for edge in edges[number])
