"""Whole oracles on two points of unsigned 8-bit coordinates."""

import math
from functools import cache

import numpy as np
from qrisp import z

from benchmarks import qrisp_arithmetic, report
from benchmarks.gate_costs import Row, session_cost, toffolis_of, with_phase_and_uncomputation
from benchmarks.inputs import live_inputs
from qrisp_nrsqrt import count_resources, hypot_scope, less_scope, q_iadd, rhypot_scope, sumsq_scope

BITS, RADIUS = 8, 100
#: The published task adds ``round(2**24 / r)`` to 25 bits, and allows an error of 32.
SCALE_BITS, ACCUMULATOR_BITS, ALLOWED_ERROR = 24, 25, 32
PREC = 19
#: Toffolis and qubits, from the task "coulomb-potential" of the repository andigu/uncompute, by Gu,
#: Kemeny, Yelin and Lukin (arXiv:2610.22367). Those of M. D. Brown's rewrite (DOI
#: 10.5281/zenodo.23486661) are from the README of HereLiesRepo/Here-Lies-Space-Time.
CITED = {"Brown": (1012, 139), "Gu et al.": (1140, 142), "their baseline": (6355, 252)}
OURS = {"ours": "compact", "ours, low_t": "low_t"}


def distance(method):
    x, y, u, v = inputs = live_inputs(*[BITS] * 4)
    with hypot_scope(x, y, origin=(u, v), method=method) as result:
        z(result[0])
    return inputs


def threshold(method):
    x, y, u, v = inputs = live_inputs(*[BITS] * 4)
    with (
        sumsq_scope(x, y, origin=(u, v), method=method) as squared,
        less_scope(squared, RADIUS**2) as near,
    ):
        z(near)
    return inputs


def potential(method):
    *coordinates, accumulator = inputs = live_inputs(*[BITS] * 6, ACCUMULATOR_BITS)
    accumulator.exp_shift(-SCALE_BITS)
    with rhypot_scope(*coordinates[:3], origin=coordinates[3:], prec=PREC, method=method) as result:
        q_iadd(accumulator, result)
    return inputs


def qrisp_threshold():
    """Return the flag, before anything is uncomputed, and the inputs."""
    x, y, u, v = inputs = live_inputs(*[BITS] * 4)
    return qrisp_arithmetic.is_closer((x, y), (u, v), RADIUS), inputs


def two_points_table():
    rows = [
        Row(job, name, *session_cost(oracle(method)[0].qs))
        for job, oracle in (("distance", distance), (f"closer than {RADIUS}", threshold))
        for name, method in OURS.items()
    ]
    rows.append(
        Row(rows[-1].n, "Qrisp", *session_cost(with_phase_and_uncomputation(qrisp_threshold()[0])))
    )
    return report.cost_table(rows, "Oracle")


def potential_table():
    counts = {}
    for name, method in OURS.items():
        session = potential(method)[0].qs
        counted = count_resources(session, compile_mcm=True)
        counts[name] = toffolis_of(session), counted.qubits, "measured"
    counts |= {name: (*cited, "cited") for name, cited in CITED.items()}
    return [["Circuit", "Toffolis", "Qubits", "Product", "Source"]] + [
        [name, toffolis, qubits, toffolis * qubits, source]
        for name, (toffolis, qubits, source) in counts.items()
    ]


def misses_of_potential(point, other, before, after):
    """For arrays of cases, how far each accumulator ends from the one that the task names."""
    squared = sum((a - b) ** 2 for a, b in zip(point, other, strict=True))
    half = 2 ** (ACCUMULATOR_BITS - 1)
    return abs((after - before - _rounded_potentials()[squared] + half) % (2 * half) - half)


@cache
def _rounded_potentials():
    """``round(2**24 / r)`` for each ``r*r``."""
    squares = range(3 * 4**BITS)
    return np.array([n and (math.isqrt(4 ** (SCALE_BITS + 1) // n) + 1) // 2 for n in squares])
