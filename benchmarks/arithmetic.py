"""One sum and one product, ours against each of Qrisp's ways."""

import operator
from contextlib import nullcontext

from qrisp import control, gidney_adder, inpl_add, q_int_mult

from benchmarks.inputs import live_inputs
from qrisp_nrsqrt import count_resources, q_iadd, q_prod
from qrisp_nrsqrt.costs import T_PER_AND

BITS, TOTAL_BITS = 8, 12
SUMS = {
    "q_iadd": q_iadd,
    "a += b": operator.iadd,
    "inpl_add": inpl_add,
    "gidney_adder": lambda total, term: gidney_adder(term, total),
}
PRODUCTS = {
    "q_prod": q_prod,
    "a * b": operator.mul,
    "q_int_mult with gidney_adder": lambda a, b: q_int_mult(a, b, gidney_adder),
}


def counts(call, sizes, is_controlled=False):
    inputs = live_inputs(*sizes, *[1] * is_controlled)
    with control(inputs[-1][0]) if is_controlled else nullcontext():
        call(*inputs[:2])
    counted = count_resources(inputs[0], compile_mcm=True)
    return [counted.t_count, counted.rotations, counted.qubits]


def table():
    rows = [["Job", "Implementation", "T", "Rotations", "Qubits"]]
    for job, is_controlled in (("sum", False), ("controlled sum", True)):
        sizes = TOTAL_BITS, BITS
        rows += [[job, name, *counts(add, sizes, is_controlled)] for name, add in SUMS.items()]
    rows += [["product", name, *counts(call, [BITS] * 2)] for name, call in PRODUCTS.items()]
    # arXiv:2410.00899
    return [*rows, ["product", "Litinski's formula", T_PER_AND * (BITS**2 + 4 * BITS + 3), 0, ""]]
