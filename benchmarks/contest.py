"""The task ``invsqrt`` of Google's contest: rotate the phase by 2 pi / sqrt(x)."""

import math
from functools import partial

import numpy as np
from qrisp import QuantumFloat, p

from benchmarks import pairs
from benchmarks.gate_costs import toffolis_of
from benchmarks.inputs import live_inputs
from qrisp_nrsqrt import count_resources, oracle_table, rsqrt_scope

#: Each x from 1 to the largest may be off by this share of its phase.
BITS, LARGEST, ALLOWED_ERROR = 22, 3_133_452, 2**-24
PREC = 35
#: Toffolis, qubits and rotations, from contestants' public notes on "Verifiable Quantum Circuit
#: Compilation" (arXiv:2610.23832). The best entry is R. Redrouthu's of 21 November 2026.
CITED = {"best public entry": (1406, 37, 33), "Google's reference": (7988, 260, "")}


def turn(x, method="compact", prec=PREC):
    with rsqrt_scope(x, prec=prec, method=method) as result:
        for i, qubit in enumerate(result[:prec]):
            p(math.tau * 2.0 ** (i - prec), qubit)


def error_shares(method, inputs, prec=PREC):
    """Each input's error, as a share of the allowed one."""
    oracle = partial(turn, method=method, prec=prec)
    table = oracle_table(oracle, QuantumFloat(BITS), inputs=inputs)
    assert np.array_equal(table.after, table.inputs)
    # Floats are off by a few millionths of the allowed error.
    turns = 1 / np.sqrt(table.inputs)
    return abs((table.phases / math.tau - turns + 0.5) % 1 - 0.5) / (ALLOWED_ERROR * turns)


def table():
    rows = []
    for name, method in pairs.OURS.items():
        [x] = live_inputs(BITS)
        turn(x, method)
        counted = count_resources(x, compile_mcm=True)
        worst = error_shares(method, range(1, LARGEST + 1)).max()
        if worst > 1:
            raise SystemExit(f"{name} has {worst} times the allowed error.")
        counts = toffolis_of(x.qs), counted.qubits, counted.rotations
        rows.append((name, *counts, f"{worst:.3f}", "measured"))
    rows += [(name, *counts, "", "cited") for name, counts in CITED.items()]
    return [["Circuit", "Toffolis", "Qubits", "Product", "Rotations", "Error", "Source"]] + [
        [name, toffolis, qubits, toffolis * qubits, *rest] for name, toffolis, qubits, *rest in rows
    ]
