"""One column of Gidney's ripple-carry adder (arXiv:1709.06648), as the compact circuit uses it.

The operand is only ever a control, so the root's own qubits can serve as the operand.
"""

from qrisp_nrsqrt.circuits.gates import Qubit, compute_and, cx, uncompute_and


def raise_carry(operand: Qubit, target: Qubit, carry_in: Qubit, carry_out: Qubit) -> None:
    """Put the column's carry on the clean ``carry_out``: 1 AND.

    Leaves ``target`` and ``carry_in`` XORed with ``operand``.
    """
    cx(operand, target)
    cx(operand, carry_in)
    compute_and(target, carry_in, carry_out)
    cx(operand, carry_out)


def clear_carry(operand: Qubit, target: Qubit, carry_in: Qubit, carry_out: Qubit) -> None:
    """Clear what ``raise_carry`` put on ``carry_out``, and change nothing else."""
    cx(operand, carry_out)
    uncompute_and(target, carry_in, carry_out)


def write_sum(operand: Qubit, target: Qubit, carry_in: Qubit, carry_out: Qubit) -> None:
    """After ``raise_carry``: clear ``carry_out``, restore ``carry_in``, and write the sum bit."""
    clear_carry(operand, target, carry_in, carry_out)
    cx(operand, carry_in)
    cx(carry_in, target)
