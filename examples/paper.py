"""The test values, Table 1 and the circuit of Kupryianau and Niemiec (arXiv:2507.12603)."""

from qrisp import QuantumBool, QuantumFloat

from qrisp_nrsqrt import count_resources, q_isqrt, simulate
from qrisp_nrsqrt.circuits import reference

# The qubits and T gates that Table 1 gives for each n.
TABLE_1 = {6: (13, 224), 8: (17, 364), 10: (21, 532), 12: (25, 728), 14: (29, 952), 16: (33, 1204)}


def root_and_remainder(value):
    a = QuantumFloat(5)
    a[:] = value
    [outcome] = simulate([q_isqrt(a, method="reference"), a])
    return outcome


def qubits_and_t_gates(n, method, compile_mcm=False):
    # The paper's n includes a sign qubit, so the radicand has n - 1 bits.
    root = q_isqrt(QuantumFloat(n - 1), method=method)
    counted = count_resources(root, compile_mcm=compile_mcm)
    return counted.qubits, counted.t_count


def print_row(*cells):
    print("".join(f"{cell!s:14}" for cell in cells).rstrip())


outcomes = {value: root_and_remainder(value) for value in range(6, 17)}
for value, (root, remainder) in outcomes.items():
    print(f"{value:2} = {root}^2 + {remainder}")

circuits = [("reference", False), ("compact", False), ("compact", True)]
counts = {n: [qubits_and_t_gates(n, *circuit) for circuit in circuits] for n in TABLE_1}
print("\n(qubits, T gates)")
print_row("n", "Table 1", "reference", "default", "default with compile_mcm")
for n, published in TABLE_1.items():
    print_row(n, published, *counts[n])

R, F, z = QuantumFloat(4, name="R"), QuantumFloat(4, name="F"), QuantumBool(name="z")
F[:] = 1
reference.square_root(R, F, z)
blocks = R.qs.transpile(1)
print(f"\nThe gate ISQRT for n = 4, decomposed once:\n{blocks}")
