"""The inputs of a counted or checked circuit, which may hold any value from the start."""

from qrisp import QuantumFloat

from qrisp_nrsqrt.tools.adapter.live_inputs import make_live


def live_inputs(*sizes, signed=False):
    variables = [QuantumFloat(size, signed=signed) for size in sizes]
    make_live(variables)
    return variables
