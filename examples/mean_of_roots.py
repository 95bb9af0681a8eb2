"""Estimate the mean of sqrt(X) for a binomial X, by iterative amplitude estimation."""

import math

import numpy as np
from qrisp import IQAE, QuantumBool, QuantumFloat, h, prepare

from qrisp_nrsqrt import SparseBackend, q_less, q_sqrt

WEIGHTS = [math.comb(7, value) / 2**7 for value in range(8)]
PREC = 2


def prepare_mean(x, root, threshold, flag):
    """Set the flag with probability E[sqrt(X)] / 4.

    The threshold is uniform in [0, 4), so it is below the root with probability root / 4.
    """
    prepare(x, np.sqrt(WEIGHTS))
    q_sqrt(x, PREC, rounding="nearest", out=root)
    h(threshold)
    q_less(threshold, root, out=flag)


def registers():
    fixed_point = [QuantumFloat(2 + PREC, -PREC) for _ in range(2)]
    return [QuantumFloat(3), *fixed_point, QuantumBool()]


sampling = {"backend": SparseBackend(seed=1), "compile": False}
# IQAE adds an error of up to 4 * eps to the mean, and rounding the roots adds up to 1/8.
estimate = 4 * float(IQAE(registers, prepare_mean, eps=0.01, alpha=0.05, mes_kwargs=sampling))
classical = sum(weight * math.sqrt(value) for value, weight in enumerate(WEIGHTS))
print(f"estimate {estimate:.2f}, classical {classical:.2f}")
