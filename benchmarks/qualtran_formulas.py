"""Qualtran's Toffoli counts, from its own counter. They are formulas: there is no circuit to run.

Its 1/sqrt is approximate: a table, a polynomial and one Newton step, as in ``PairPotential``. It
has no square root, and these parts are never uncomputed, so the counts are compute only.
"""

import math

import numpy as np
from qualtran.bloqs.arithmetic import SumOfSquares
from qualtran.bloqs.chemistry.trotter.grid_ham import inverse_sqrt
from qualtran.bloqs.data_loading.qrom import QROM
from qualtran.resource_counting import QECGatesCost, get_cost_value

from benchmarks.family import prec_of


def qualtran_cost(n, job):
    result_bits = prec_of(job, n) + 1
    if job == "rsqrt":
        parts = _reciprocal_root(n, result_bits)
    elif job == "rhypot":
        # The sum fits in 2n + 2 bits, the width of the table in Qualtran's own example.
        parts = [SumOfSquares(n + 1, 3), *_reciprocal_root(2 * n + 2, result_bits)]
    elif job == "hypot":
        parts = [SumOfSquares(n, 2)]
    else:
        return None
    counts = [get_cost_value(part, QECGatesCost()) for part in parts]
    return sum(int(count.toffoli + count.and_bloq) for count in counts), None, None


def _reciprocal_root(bits, result_bits):
    # The ratio of PairPotential's defaults.
    poly_bits = math.ceil(result_bits * 15 / 24)
    coefficients = inverse_sqrt.get_inverse_square_root_poly_coeffs()
    table = inverse_sqrt.build_qrom_data_for_poly_fit(bits, poly_bits, coefficients)
    return [
        QROM(
            [np.array(column, dtype=int) for column in table],
            selection_bitsizes=(bits,),
            target_bitsizes=(poly_bits,) * 4,
        ),
        inverse_sqrt.PolynmomialEvaluationInverseSquareRoot(bits, poly_bits, poly_bits),
        inverse_sqrt.NewtonRaphsonApproxInverseSquareRoot(bits, poly_bits, result_bits),
    ]
