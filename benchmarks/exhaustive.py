"""Every 24-bit input, through the compiled gates."""

import numpy as np
from qrisp import QuantumFloat

from qrisp_nrsqrt import q_isqrt
from tests.harness.bits import run_compiled

BITS = 24
CHUNK = 2**18


def count_right(method):
    radicand = QuantumFloat(BITS)
    root = q_isqrt(radicand, method=method)
    circuit = radicand.qs.compile()
    right = 0
    for start in range(0, 2**BITS, CHUNK):
        values = np.arange(start, start + CHUNK)
        roots, remainders = run_compiled(circuit, [(radicand, values)], [root, radicand])
        right += np.count_nonzero((roots**2 + remainders == values) & (remainders <= 2 * roots))
    return right


def table():
    rows = [[method, 2**BITS, count_right(method)] for method in ("compact", "reference")]
    if any(right != inputs for _, inputs, right in rows):
        raise SystemExit(f"Wrong roots (method, inputs, right): {rows}")
    return [["Method", "Inputs", "Right"], *rows]
