"""Three steps of a Heston variance: v + kappa * (theta - v) * dt + xi * sqrt(v) * noise."""

import math
from fractions import Fraction

from qrisp import QuantumFloat, h, x

from qrisp_nrsqrt import count_resources, prod_scope, q_iadd, q_sqrt, simulate, sqrt_scope

KAPPA, THETA, XI, DT, START = 1, Fraction(1, 8), Fraction(3, 8), Fraction(1, 4), Fraction(1, 16)
PREC, STEPS = 8, 3


def number(value):
    variable = QuantumFloat(PREC, -PREC, signed=True)  # A negative variance has the root 0.
    q_iadd(variable, value)
    return variable


def new_noise():
    noise = QuantumFloat(2, -2, signed=True)  # -0.75, -0.25, 0.25 or 0.75
    x(noise[0])
    h(noise[1:])
    return noise


def step(v, noise):
    after = number(KAPPA * THETA * DT)
    with prod_scope(v, 1 - KAPPA * DT) as kept:
        q_iadd(after, kept, rounding="nearest")
    with sqrt_scope(v, prec=PREC) as root, prod_scope(XI, noise) as shock:  # noqa: SIM117
        with prod_scope(root, shock) as kick:
            q_iadd(after, kick, rounding="nearest")
    return after


def exact_step(v, noise):
    root = Fraction(math.isqrt(int(max(v, 0) * 4**PREC)), 2**PREC)
    terms = KAPPA * THETA * DT, v - KAPPA * v * DT, XI * root * Fraction(noise)
    return sum(Fraction(math.floor(term * 2**PREC + Fraction(1, 2)), 2**PREC) for term in terms)


def step_by_operators(v, noise):
    """Only to be counted. It even leaves its root and its products standing."""
    decay, xi = QuantumFloat(2, -2), QuantumFloat(2, -3)
    decay[:], xi[:] = float(1 - KAPPA * DT), float(XI)
    after = number(KAPPA * THETA * DT)
    after += v * decay
    after += q_sqrt(v, prec=PREC) * (xi * noise)
    return after


def path(take_step):
    noises, v = [new_noise() for _ in range(STEPS)], number(START)
    for noise in noises:
        v = take_step(v, noise)
    return v, noises


v, noises = path(step)
outcomes = simulate([v, *noises])
for found, *drawn in outcomes:
    exact = START
    for noise in drawn:
        exact = exact_step(exact, noise)
    assert found == exact
mean = sum(found * probability for (found, *_), probability in outcomes.items())
print(f"{len(outcomes)} paths agree with exact fractions, and end on a mean variance of {mean:.4f}")

ours = count_resources(v, compile_mcm=True)
theirs = count_resources(path(step_by_operators)[0], compile_mcm=True)
print(f"q_iadd and prod_scope: {ours.t_count} T, {ours.rotations} rotations")
print(f"Qrisp's += and *: {theirs.t_count} T, {theirs.rotations} rotations")
