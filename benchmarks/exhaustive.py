"""Every input of each headline format, through the compiled gates."""

import itertools
from fractions import Fraction

import numpy as np
from qrisp import merge

from benchmarks import family, pairs
from benchmarks.bits import on_bits
from benchmarks.calls import copy_of, scope_of
from benchmarks.inputs import live_inputs
from qrisp_nrsqrt import isqrt_scope, less_scope, q_isqrt, sumsq_scope
from qrisp_nrsqrt.frontend.operations import METHODS, ROUNDINGS

CHUNK = 2**18
_DIFFERENCES = np.arange(1 - 2**pairs.BITS, 2**pairs.BITS)


def every_code(variables):
    """In chunks, each an array of codes for each variable."""
    sizes = [variable.size for variable in variables]
    starts = [0, *itertools.accumulate(sizes)]
    for first in range(0, 2 ** starts[-1], CHUNK):
        cases = np.arange(first, min(first + CHUNK, 2 ** starts[-1]))
        yield [cases >> start & 2**size - 1 for start, size in zip(starts, sizes, strict=False)]


def every_difference(dimensions):
    """In chunks: the coordinates of two points, at a random place for each difference."""
    generator = np.random.default_rng(dimensions)
    plane = [axis.ravel() for axis in np.meshgrid(_DIFFERENCES, _DIFFERENCES)]
    for others in itertools.product(_DIFFERENCES, repeat=dimensions - 2):
        differences = np.array([*plane, *(np.full_like(plane[0], each) for each in others)])
        lower = generator.integers(2**pairs.BITS - abs(differences))
        yield [*(lower + np.maximum(differences, 0)), *(lower - np.minimum(differences, 0))]


def random_points(dimensions):
    yield list(np.random.default_rng(0).integers(2**pairs.BITS, size=(2 * dimensions, CHUNK)))


def integer_root(bits, method):
    [radicand] = live_inputs(bits)
    root = q_isqrt(radicand, method=method)
    run = on_bits(radicand.qs.compile(), [radicand], [root, radicand])
    for (values,) in every_code([radicand]):
        roots, remainders = run(values)
        yield (roots**2 + remainders == values) & (remainders <= 2 * roots)


def integer_scope(bits, method):
    [radicand] = live_inputs(bits)
    with isqrt_scope(radicand, method=method) as held:
        copies = [copy_of(variable) for variable in held]
    run = on_bits(radicand.qs.compile(), [radicand], [*copies, radicand])
    for (values,) in every_code([radicand]):
        roots, remainders, after = run(values)
        yield (roots**2 + remainders == values) & (remainders <= 2 * roots) & (after == values)


def fixed_point(job, n, method, rounding):
    inputs, prec = family.inputs_of(job, n), family.prec_of(job, n)
    with scope_of(job)(*inputs, prec=prec, rounding=rounding, method=method) as held:
        result = copy_of(held)
    terms = job.startswith("r"), prec, rounding, result.size
    for codes, found, is_unchanged in _runs(inputs, result, every_code(inputs)):
        values = [code - (code >> n << n + 1) for code in codes]
        radicands = sum(value**2 for value in values) if "hypot" in job else values[0]
        distinct, places = np.unique(radicands << result.size | found, return_inverse=True)
        cases = (divmod(int(each), 2**result.size) for each in distinct)
        verdicts = [is_right(code, radicand, *terms) for radicand, code in cases]
        yield is_unchanged & np.array(verdicts)[places]


def threshold(method, chunks):
    x, y, u, v = inputs = live_inputs(*[pairs.BITS] * 4)
    with (
        sumsq_scope(x, y, origin=(u, v), method=method) as squared,
        less_scope(squared, pairs.RADIUS**2) as near,
    ):
        flag = copy_of(near)
    for (x, y, u, v), found, is_unchanged in _runs(inputs, flag, chunks):
        yield is_unchanged & (found == ((x - u) ** 2 + (y - v) ** 2 < pairs.RADIUS**2))


def potential(method, chunks):
    """On the published task's terms: distinct points, and an accumulator that holds anything."""
    *coordinates, accumulator = pairs.potential(method)
    generator = np.random.default_rng(1)

    def with_accumulator(codes):
        is_distinct = np.any(np.array(codes[:3]) != codes[3:], axis=0)
        before = generator.integers(2**accumulator.size, size=np.count_nonzero(is_distinct))
        return [*(each[is_distinct] for each in codes), before]

    runs = _runs([*coordinates, accumulator], accumulator, map(with_accumulator, chunks))
    for (*codes, before), after, is_unchanged in runs:
        misses = pairs.misses_of_potential(codes[:3], codes[3:], before, after)
        yield is_unchanged & (misses <= pairs.ALLOWED_ERROR)


def is_right(code, radicand, is_reciprocal, prec, rounding, width):
    """By squaring the ends of the range that rounds to the code."""
    if is_reciprocal and radicand == 0:
        return code == 2**width - 1
    square = Fraction(radicand) ** (-1 if is_reciprocal else 1) * Fraction(4) ** prec
    if rounding == "ceil":
        return (code == 0 or (code - 1) ** 2 < square) and square <= code**2
    low = code - Fraction(rounding == "nearest", 2)
    return max(low, 0) ** 2 <= square < (low + 1) ** 2


def _runs(inputs, result, chunks):
    """For each chunk: its codes, the result's, and where the other inputs came back unchanged."""
    kept = [variable for variable in inputs if variable is not result]
    run = on_bits(merge(inputs).compile(), inputs, [result, *kept])
    for codes in chunks:
        found, *after = run(*codes)
        yield codes, found, np.all(np.array(after) == codes[: len(kept)], axis=0)


def table():
    """Each circuit gives an array of truth values for each chunk of inputs."""
    ways = list(itertools.product(METHODS, ROUNDINGS))
    jobs = {
        "isqrt, n = 24": [integer_root(24, method) for method in ("compact", "reference")],
        "isqrt, n = 16": [integer_scope(16, method) for method in METHODS],
    }
    for job, widths in family.WIDTHS.items():
        jobs[f"{job}, n = {widths[2]}"] = [fixed_point(job, widths[2], *way) for way in ways]
    for name, check, dimensions in (("closer than 100", threshold, 2), ("potential", potential, 3)):
        for kind, cases in (("every difference", every_difference), ("sample", random_points)):
            jobs[f"{name}, {kind}"] = [check(method, cases(dimensions)) for method in METHODS]

    rows = [["Operation", "Circuits", "Inputs of each", "Wrong"]]
    for name, circuits in jobs.items():
        counts = np.array([(len(right), np.sum(~right)) for each in circuits for right in each])
        inputs, wrong = counts.sum(axis=0)
        rows.append([name, len(circuits), inputs // len(circuits), wrong])
        if wrong:
            raise SystemExit(f"Wrong results (format, circuits, inputs, wrong): {rows[-1]}")
    return rows
