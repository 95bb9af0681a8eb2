"""The rows of a table for which none are given: all inputs, or the edges and a random rest."""

from collections.abc import Iterator, Sequence
from itertools import combinations, islice, product

import numpy as np

from qrisp_nrsqrt.verification.columns import Array, Column, ColumnSet, spans

#: The edges have no more corners, and no more pairs of equal numbers, than this.
_MOST_OF_A_KIND = 256


def write_every_input(sheet: ColumnSet) -> None:
    """In ascending order, with the first number changing slowest."""
    for span in spans(sheet.rows):
        rest, steps = np.arange(span.start, span.stop), []
        for number in reversed(sheet.numbers):
            steps.append((rest & (1 << number.size) - 1) + number.ends[0])
            rest = rest >> number.size
        sheet.write(span.start, reversed(steps))


def write_sample(sheet: ColumnSet, seed: int) -> None:
    random = np.random.default_rng(seed)
    for span in spans(sheet.rows):
        is_small = random.integers(2, size=span.stop - span.start)
        sheet.write(span.start, (_drawn(number, is_small, random) for number in sheet.numbers))
    edges = [*islice(_distinct(_edge_rows(sheet.numbers, random)), sheet.rows)]
    columns = zip(sheet.numbers, zip(*edges, strict=True), strict=True)
    sheet.write(0, (np.array(steps, number.step_type) for number, steps in columns))


def _drawn(number: Column, is_small: Array, random: np.random.Generator) -> Array:
    """Even over the range. Where ``is_small``, even over the lengths in bits."""
    rows = len(is_small)
    if number.step_type is object:
        raw = (int.from_bytes(random.bytes(number.size // 8 + 1)) for _ in range(rows))
        steps = np.array([each % 2**number.size + number.ends[0] for each in raw], object)
    else:
        steps = random.integers(*number.ends, size=rows, endpoint=True)
    shifted: Array = steps >> is_small * random.integers(max(number.bits, 1), size=rows)
    return shifted


def _edges(number: Column) -> list[int]:
    """In steps, with the most telling first."""
    lowest, highest = number.ends
    powers = [sign << i for i in range(number.bits + 1) for sign in (1, -1)]
    edges = [0, 1, highest, lowest, *(power + off for power in powers for off in (0, -1, 1))]
    return [edge for edge in dict.fromkeys(edges) if lowest <= edge <= highest]


def _edge_rows(numbers: Sequence[Column], random: np.random.Generator) -> Iterator[Sequence[int]]:
    def background() -> list[int]:
        return [int(_drawn(number, np.zeros(1, int), random)[0]) for number in numbers]

    def nearest(steps: int, source: Column, number: Column) -> int:
        lowest, highest = number.ends
        return int(min(max(steps * source.step // number.step, lowest), highest))

    edges = {number: _edges(number) for number in numbers}
    for rank in range(4):
        yield [edges[number][rank % len(edges[number])] for number in numbers]
    for source, own in edges.items():
        yield from ([nearest(edge, source, number) for number in numbers] for edge in own)
    yield from islice(product(*(number.ends for number in numbers)), _MOST_OF_A_KIND)
    for first, second in islice(combinations(range(len(numbers)), 2), _MOST_OF_A_KIND):
        row = background()
        row[second] = nearest(row[first], numbers[first], numbers[second])
        row[first] = nearest(row[second], numbers[second], numbers[first])
        yield row
    for others in ([0] * len(numbers), background()):
        for i, number in enumerate(numbers):
            yield from ([*others[:i], edge, *others[i + 1 :]] for edge in edges[number])


def _distinct(rows: Iterator[Sequence[int]]) -> Iterator[tuple[int, ...]]:
    seen = set()
    for row in map(tuple, rows):
        if row not in seen:
            seen.add(row)
            yield row
