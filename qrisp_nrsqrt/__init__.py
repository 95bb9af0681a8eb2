"""Square roots for Qrisp's ``QuantumFloat``."""

from qrisp import QuantumFloat as _QuantumFloat

from qrisp_nrsqrt.costs import Cost, estimate_cost
from qrisp_nrsqrt.isqrt import isqrt_scope, q_isqrt
from qrisp_nrsqrt.resources import Resources, count_resources
from qrisp_nrsqrt.sqrt import q_sqrt

__all__ = [
    "Cost",
    "Resources",
    "count_resources",
    "estimate_cost",
    "isqrt_scope",
    "q_isqrt",
    "q_sqrt",
]

for _name, _function in (("isqrt", q_isqrt), ("sqrt", q_sqrt)):
    if not hasattr(_QuantumFloat, _name):
        setattr(_QuantumFloat, _name, _function)
