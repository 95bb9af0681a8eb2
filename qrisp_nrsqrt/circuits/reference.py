"""The published circuit, gate for gate, from its named blocks.

Designed by Muñoz-Coreas and Thapliyal (arXiv:1712.08254), and ported to Qrisp by Kupryianau and
Niemiec (arXiv:2507.12603). Each block takes lists of qubits or ``QuantumVariable`` registers and
works alone, in static programs. A Toffoli costs 7 T.

The three stages act on ``remainder`` (the papers' ``R``: ``w`` qubits, ``w`` even and at least 4),
``trial`` (``F``: ``w`` qubits) and ``flag`` (``z``).
"""

from collections.abc import Callable, Sequence
from typing import TypeAlias

from qrisp import QuantumVariable

from qrisp_nrsqrt.primitives.gates import Qubit, ccx, cx, swap, x

Qubits: TypeAlias = Sequence[Qubit] | QuantumVariable


def circuit_width(bits: int) -> int:
    """``w`` for an unsigned radicand: the least even number above its size, at least 4."""
    return max(4, bits + 2 - bits % 2)


def peres(first: Qubit, second: Qubit, third: Qubit) -> None:
    """``|a, b, c> -> |a, a XOR b, c XOR ab>``: 1 Toffoli."""
    ccx(first, second, third)
    cx(first, second)


def add(target: Qubits, operand: Qubits) -> None:
    """``target += operand`` modulo ``2**k``, on ``k`` bits each: ``2k - 2`` Toffolis."""
    _ripple(target, operand, cx, peres)


def subtract(target: Qubits, operand: Qubits) -> None:
    """``target -= operand`` modulo ``2**k``: ``2k - 2`` Toffolis."""
    for qubit in target:
        x(qubit)
    add(target, operand)
    for qubit in target:
        x(qubit)


def add_or_subtract(flag: Qubit, target: Qubits, operand: Qubits) -> None:
    """``add`` where ``flag`` is 0 and ``subtract`` where it is 1: ``2k - 2`` Toffolis."""
    for qubit in target:
        cx(flag, qubit)
    add(target, operand)
    for qubit in target:
        cx(flag, qubit)


def controlled_add(flag: Qubit, target: Qubits, operand: Qubits) -> None:
    """``add`` where ``flag`` is 1: ``3k - 2`` Toffolis."""

    def write_top(operand_bit: Qubit, target_bit: Qubit) -> None:
        ccx(flag, operand_bit, target_bit)

    def write_lower(operand_bit: Qubit, target_bit: Qubit, carry: Qubit) -> None:
        ccx(target_bit, operand_bit, carry)
        ccx(flag, operand_bit, target_bit)

    _ripple(target, operand, write_top, write_lower)


def initial_subtraction(remainder: Qubits, trial: Qubits, flag: Qubit) -> None:
    """The first two root bits' arithmetic, from ``trial`` = 1 and a clean flag: 6 Toffolis."""
    sign = remainder[-1]
    x(remainder[-2])
    cx(remainder[-2], sign)
    cx(sign, trial[1])
    _cx_on_zero(sign, flag)
    _cx_on_zero(sign, trial[2])
    add_or_subtract(flag, remainder[-4:], trial[:4])


def conditional_addition_or_subtraction(remainder: Qubits, trial: Qubits, flag: Qubit) -> None:
    """One iteration for each further root bit ``i``: ``4i + 2`` Toffolis each."""
    sign = remainder[-1]
    for i in range(2, len(remainder) // 2):
        _cx_on_zero(flag, trial[1])
        cx(trial[2], flag)
        cx(sign, trial[1])
        _cx_on_zero(sign, flag)
        _cx_on_zero(sign, trial[i + 1])
        _rotate_into_place(trial, i + 1)
        add_or_subtract(flag, remainder[-(2 * i + 2) :], trial[: 2 * i + 2])


def remainder_restoration(remainder: Qubits, trial: Qubits, flag: Qubit) -> None:
    """Write the last root bit, mend a negative remainder, clear the flag: ``3w - 2`` Toffolis."""
    sign, last = remainder[-1], len(remainder) // 2 + 1
    _cx_on_zero(flag, trial[1])
    cx(trial[2], flag)
    _cx_on_zero(sign, flag)
    _cx_on_zero(sign, trial[last])
    x(flag)
    controlled_add(flag, remainder, trial)
    x(flag)
    _rotate_into_place(trial, last)
    cx(trial[2], flag)


def square_root(remainder: Qubits, trial: Qubits, flag: Qubit) -> None:
    """``|N>|1>|0> -> |N - q*q>|4q + 1>|0>``, ``N < 2**(w-1)``: ``w*w/2 + 3w - 4`` Toffolis."""
    initial_subtraction(remainder, trial, flag)
    conditional_addition_or_subtraction(remainder, trial, flag)
    remainder_restoration(remainder, trial, flag)


def _ripple(
    target: Qubits,
    operand: Qubits,
    write_top: Callable[[Qubit, Qubit], None],
    write_lower: Callable[[Qubit, Qubit, Qubit], None],
) -> None:
    """The frame of both adders, which differ only in how they write the sum."""
    top = len(target) - 1
    for i in range(1, top + 1):
        cx(operand[i], target[i])
    for i in reversed(range(1, top)):
        cx(operand[i], operand[i + 1])
    for i in range(top):
        ccx(operand[i], target[i], operand[i + 1])
    write_top(operand[top], target[top])
    for i in reversed(range(top)):
        write_lower(operand[i], target[i], operand[i + 1])
    for i in range(1, top):
        cx(operand[i], operand[i + 1])
    for i in range(1, top + 1):
        cx(operand[i], target[i])


def _cx_on_zero(control: Qubit, target: Qubit) -> None:
    x(control)
    cx(control, target)
    x(control)


def _rotate_into_place(trial: Qubits, newest: int) -> None:
    for j in range(newest, 2, -1):
        swap(trial[j], trial[j - 1])
