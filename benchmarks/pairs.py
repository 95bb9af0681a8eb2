"""Whole oracles on two points of unsigned 8-bit coordinates. Each returns its input variables."""

from qrisp import QuantumFloat, gidney_adder, merge, z

from qrisp_nrsqrt import hypot_scope, less_scope, rhypot_scope, sumsq_scope

BITS, RADIUS = 8, 100
#: The published task adds ``round(2**24 / r)`` to 25 bits, and allows an error of 32.
SCALE_BITS, ACCUMULATOR_BITS, ALLOWED_ERROR = 24, 25, 32
PREC = 19


def live_inputs(*sizes):
    """Qrisp allocates a qubit at its first gate, so the barrier makes every input count."""
    variables = [QuantumFloat(size) for size in sizes]
    merge(variables).barrier()
    return variables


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
    with rhypot_scope(*coordinates[:3], origin=coordinates[3:], prec=PREC, method=method) as result:
        gidney_adder(result, accumulator[SCALE_BITS - PREC :])
    return inputs
