"""Exactly rounded square roots, distances and their reciprocals for Qrisp's ``QuantumFloat``.

*Exactly rounded* means that the result is the true value, rounded once to the precision that you
ask for. The *format* of a ``QuantumFloat`` is its size, its exponent and whether it has a sign.

Each operation comes in two forms. A function, such as ``q_sqrt``, returns its result in a new
variable. A scope, such as ``sqrt_scope``, is a context manager that computes the result on entry
and uncomputes it on exit. In an oracle, the scope is the cheaper form. Two operations change an
input: ``q_isqrt`` leaves the remainder in its argument, and ``q_iadd`` adds in place and has no
scope.

- Roots: ``q_isqrt``, ``q_sqrt`` and ``q_rsqrt``.
- Lengths of vectors and distances: ``q_hypot``, ``q_rhypot`` and ``q_sumsq``.
- Comparisons, sums and products: ``q_less``, ``q_iadd`` and ``q_prod``.
- Simulating and checking: ``simulate``, ``SparseBackend`` and ``oracle_table``.
- Counting gates and qubits: ``count_resources`` and ``estimate_cost``.

Importing the package adds the methods ``isqrt``, ``sqrt`` and ``rsqrt`` to ``QuantumFloat``, except
where it already has an attribute of that name.
"""

import sys as _sys

from qrisp import QuantumFloat as _QuantumFloat

from qrisp_nrsqrt.costs import Cost, estimate_cost
from qrisp_nrsqrt.hypot import hypot_scope, q_hypot, q_rhypot, rhypot_scope
from qrisp_nrsqrt.iadd import q_iadd
from qrisp_nrsqrt.isqrt import isqrt_scope, q_isqrt
from qrisp_nrsqrt.less import less_scope, q_less
from qrisp_nrsqrt.prod import prod_scope, q_prod
from qrisp_nrsqrt.resources import Resources, count_resources
from qrisp_nrsqrt.sqrt import q_rsqrt, q_sqrt, rsqrt_scope, sqrt_scope
from qrisp_nrsqrt.sumsq import q_sumsq, sumsq_scope
from qrisp_nrsqrt.table import OracleTable, oracle_table
from qrisp_nrsqrt.tools.simulation.backend import SparseBackend
from qrisp_nrsqrt.tools.simulation.simulate import simulate

# The version is written out, because a clone that is not installed has no metadata to read.
__version__ = "0.1.0"

__all__ = [
    "Cost",
    "OracleTable",
    "Resources",
    "SparseBackend",
    "count_resources",
    "estimate_cost",
    "hypot_scope",
    "isqrt_scope",
    "less_scope",
    "oracle_table",
    "prod_scope",
    "q_hypot",
    "q_iadd",
    "q_isqrt",
    "q_less",
    "q_prod",
    "q_rhypot",
    "q_rsqrt",
    "q_sqrt",
    "q_sumsq",
    "rhypot_scope",
    "rsqrt_scope",
    "simulate",
    "sqrt_scope",
    "sumsq_scope",
]

for _name, _function in (("isqrt", q_isqrt), ("sqrt", q_sqrt), ("rsqrt", q_rsqrt)):
    if not hasattr(_QuantumFloat, _name):
        setattr(_QuantumFloat, _name, _function)

# A pickle names the module of each class, and earlier releases had these two modules elsewhere.
for _earlier, _name in (
    ("simulation.backend", "tools.simulation.backend"),
    ("adapter.static.wide_outcomes", "tools.adapter.wide_outcomes"),
):
    _sys.modules[f"{__name__}.{_earlier}"] = _sys.modules[f"{__name__}.{_name}"]
