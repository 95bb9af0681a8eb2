"""Estimate the probability that an option pays out in the Heston model.

Each Euler step draws two independent noises, w and u. With v+ = max(v, 0), it changes

    the variance v    by  KAPPA * (THETA - v+) * DT + XI * sqrt(v+) * w,
    the log-price x   by  (RATE - v+ / 2) * DT + sqrt(v+) * (RHO * w + RHO_BAR * u).

The oracle flips a flag where the final log-price is above the strike, and uncomputes the path.
The program checks the oracle, counts its gates and then runs amplitude estimation on it.
"""

import itertools
import math
from fractions import Fraction

from qrisp import IQAE, QuantumBool, QuantumFloat, conjugate, control, h, x

from qrisp_nrsqrt import (
    SparseBackend,
    count_resources,
    oracle_table,
    prod_scope,
    q_iadd,
    q_less,
    sqrt_scope,
)

KAPPA, THETA, XI, RATE, DT = 1, Fraction(1, 8), Fraction(3, 4), Fraction(1, 16), Fraction(1, 4)
RHO, RHO_BAR = Fraction(-1, 2), Fraction(7, 8)  # RHO_BAR is close to sqrt(1 - RHO**2).
START_VARIANCE, LOG_STRIKE = Fraction(1, 16), Fraction(1, 8)
NOISE_VALUES = [-0.5, 0.5]  # Each noise is plus or minus sqrt(DT).
STEPS, PREC = 3, 8


def new_noises(steps):
    return [QuantumFloat(1, -1, signed=True) for _ in range(2 * steps)]


def draw(noises):
    """Put each noise into an equal superposition of the two NOISE_VALUES."""
    for noise in noises:
        x(noise[0])
        h(noise.sign())


def add_product(target, first, second):
    with prod_scope(first, second) as product:
        q_iadd(target, product, rounding="nearest")


def step(variance, next_variance, log_price, w, u):
    """Advance the path by one step. No new variable remains, so conjugate can invert the step."""
    q_iadd(next_variance, variance)
    q_iadd(next_variance, KAPPA * THETA * DT)
    q_iadd(log_price, RATE * DT)
    # The control leaves these terms out where the variance is negative, because v+ is 0 there.
    for target, factor in ((next_variance, -KAPPA * DT), (log_price, -DT / 2)):
        with prod_scope(variance, factor) as drift, control(variance.sign(), ctrl_state=0):
            q_iadd(target, drift, rounding="nearest")
    # The root of a negative number is 0, so the remaining terms need no control.
    with sqrt_scope(variance, prec=-variance.exponent) as volatility:
        with prod_scope(volatility, w) as shock:
            add_product(next_variance, shock, XI)
            add_product(log_price, shock, RHO)
        with prod_scope(volatility, u) as shock:
            add_product(log_price, shock, RHO_BAR)


def evolve(variances, log_price, noises):
    q_iadd(variances[0], START_VARIANCE)
    for i, (variance, next_variance) in enumerate(itertools.pairwise(variances)):
        step(variance, next_variance, log_price, *noises[2 * i : 2 * i + 2])


def flag_payout(noises, flag, prec=PREC):
    """Flip the flag where the option pays out. This function is the oracle."""
    steps = len(noises) // 2
    # A step cannot overwrite the variance that it reads, so each step writes to a new variable.
    variances = [QuantumFloat(prec + 1, -prec, signed=True) for _ in range(steps + 1)]
    log_price = QuantumFloat(prec + 2, -prec, signed=True)
    with conjugate(evolve)(variances, log_price, noises):
        q_less(LOG_STRIKE, log_price, out=flag)
    for variable in (*variances, log_price):
        variable.delete()
    return flag


def exact_path(noises, prec=PREC):
    """Return the variances and the final log-price as fractions, rounded as the oracle rounds."""

    def rounded_sum(*terms):
        return sum(Fraction(math.floor(t * 2**prec + Fraction(1, 2)), 2**prec) for t in terms)

    variances, log_price = [START_VARIANCE], 0
    for w, u in zip(map(Fraction, noises[::2]), map(Fraction, noises[1::2]), strict=True):
        v = max(variances[-1], 0)
        root = Fraction(math.isqrt(int(v * 4**prec)), 2**prec)
        change = rounded_sum(KAPPA * THETA * DT, -KAPPA * v * DT, XI * root * w)
        variances.append(variances[-1] + change)
        log_price += rounded_sum(RATE * DT, -v * DT / 2, RHO * root * w, RHO_BAR * root * u)
    return variances, log_price


def prepare_payout(*variables):
    """Prepare the state for IQAE. The variables are the noises, followed by the flag.

    IQAE reflects about all the variables that it is given, and Qrisp's time to build that
    reflection doubles with each qubit. So the oracle allocates and frees its other variables.
    """
    draw(variables[:-1])
    flag_payout(variables[:-1], variables[-1])


if __name__ == "__main__":
    paths = list(itertools.product(NOISE_VALUES, repeat=2 * STEPS))
    table = oracle_table(
        lambda noises: flag_payout(noises, QuantumBool()), new_noises(STEPS), inputs=paths
    )
    table.check(result=lambda noises: exact_path(noises)[1] > LOG_STRIKE)
    probability = table.results.mean()
    print(f"All {len(paths)} paths agree with exact fractions, and {probability:.1%} pay out.")

    flag = flag_payout(new_noises(STEPS), QuantumBool())
    cost = count_resources(flag, compile=False, compile_mcm=True)
    print(f"The oracle takes {cost.t_count} T gates on {cost.qubits} qubits.")

    estimate = IQAE(
        lambda: [*new_noises(STEPS), QuantumBool()],
        prepare_payout,
        eps=0.02,
        alpha=0.05,
        mes_kwargs={"backend": SparseBackend(seed=1), "compile": False},
    )
    print(f"IQAE estimates that {estimate:.1%} pay out.")
