"""The published circuit, gate for gate, built from the named gates of its Qrisp implementation.

Muñoz-Coreas and Thapliyal designed the circuit (arXiv:1712.08254). "The paper" is that of
Kupryianau and Niemiec, who implemented it in Qrisp (arXiv:2507.12603).

Each function takes qubits, lists of qubits or ``QuantumVariable`` registers. In a static program it
places one gate, whose name is given in capitals below. Under Jasp, or if two arguments share a
qubit, it places the gates inside instead. Automatic uncomputation inverts a named gate as a whole,
so uncompute all the variables that the gate changes together. A Toffoli gate costs 7 T gates.

The circuit has three parts, which act on the same three arguments:

- ``remainder`` is the paper's ``R``. It has ``w`` qubits, where ``w`` is the paper's ``n``, which
  is even and at least 4. It starts as the radicand, and its top qubit is a sign that starts as 0.
- ``trial`` is the paper's ``F``. It has ``w`` qubits and starts as 1. It holds the value to add or
  subtract. Its qubits from index 2 up hold the root bits that have been found so far.
- ``flag`` is the paper's ``z``. It is one qubit that starts as 0, and chooses between addition and
  subtraction.
"""

from collections.abc import Callable, Sequence
from typing import TypeAlias

from qrisp import QuantumVariable

from qrisp_nrsqrt.primitives.gates import Qubit, ccx, cx, named, swap, x

Qubits: TypeAlias = Sequence[Qubit] | QuantumVariable


def circuit_width(bits: int) -> int:
    """Return ``w`` for an unsigned radicand: the least even number above ``bits``, at least 4."""
    return max(4, bits + 2 - bits % 2)


def peres(first: Qubit, second: Qubit, third: Qubit) -> None:
    """Apply PERES, the Peres gate ``|a, b, c> -> |a, a XOR b, c XOR ab>``, with 1 Toffoli gate.

    If ``second`` and ``third`` belong to different variables, the call places the Toffoli gate and
    the CNOT separately, so that automatic uncomputation can uncompute one variable alone.
    """
    with named("PERES", [first, second, third]):
        ccx(first, second, third)
        cx(first, second)


def add(target: Qubits, operand: Qubits) -> None:
    """Compute ``target += operand`` modulo ``2**k``, with ``2k - 2`` Toffoli gates.

    This is the paper's ADD. Both registers have ``k`` qubits, and the adder needs no ancilla.
    """
    with named("ADD", target, operand, restores=operand):
        _ripple(target, operand, cx, peres)


def subtract(target: Qubits, operand: Qubits) -> None:
    """Compute ``target -= operand`` modulo ``2**k``, with ``2k - 2`` Toffoli gates.

    This is the paper's subtractor. The paper gives it no name, and we call it SUB.
    """
    with named("SUB", target, operand):
        for qubit in target:
            x(qubit)
        add(target, operand)
        for qubit in target:
            x(qubit)


def add_or_subtract(flag: Qubit, target: Qubits, operand: Qubits) -> None:
    """Add the operand where ``flag`` is 0, and subtract it where ``flag`` is 1.

    This is the paper's CTRL ADD/SUB. It takes ``2k - 2`` Toffoli gates on ``k`` bits.
    """
    with named("CTRL ADD/SUB", [flag], target, operand):
        for qubit in target:
            cx(flag, qubit)
        add(target, operand)
        for qubit in target:
            cx(flag, qubit)


def controlled_add(flag: Qubit, target: Qubits, operand: Qubits) -> None:
    """Add the operand where ``flag`` is 1.

    This is the paper's CTRL ADD. It takes ``3k - 2`` Toffoli gates on ``k`` bits.
    """

    def write_top(operand_bit: Qubit, target_bit: Qubit) -> None:
        ccx(flag, operand_bit, target_bit)

    def write_lower(operand_bit: Qubit, target_bit: Qubit, carry: Qubit) -> None:
        ccx(target_bit, operand_bit, carry)
        ccx(flag, operand_bit, target_bit)

    with named("CTRL ADD", [flag], target, operand, restores=operand):
        _ripple(target, operand, write_top, write_lower)


def initial_subtraction(remainder: Qubits, trial: Qubits, flag: Qubit) -> None:
    """Apply PART 1, the initial subtraction, with 6 Toffoli gates.

    It finds the top root bit, and then adds to or subtracts from the remainder. The sign of the new
    remainder gives the second root bit. It expects ``trial`` to be 1 and ``flag`` to be 0.
    """
    sign = remainder[-1]
    with named("PART 1", remainder, trial, [flag]):
        x(remainder[-2])
        cx(remainder[-2], sign)
        cx(sign, trial[1])
        _cx_on_zero(sign, flag)
        _cx_on_zero(sign, trial[2])
        add_or_subtract(flag, remainder[-4:], trial[:4])


def conditional_addition_or_subtraction(remainder: Qubits, trial: Qubits, flag: Qubit) -> None:
    """Apply PART 2, the conditional addition or subtraction.

    Iteration ``i``, for ``2 <= i < w/2``, takes ``4i + 2`` Toffoli gates. It reads the next root
    bit from the remainder's sign, which makes the root so far ``q``. It then subtracts ``4q + 1``
    from the top ``2i + 2`` bits of the remainder if that bit is 1, and adds ``4q + 3`` if it is 0.
    """
    sign = remainder[-1]
    with named("PART 2", remainder, trial, [flag]):
        for i in range(2, len(remainder) // 2):
            _cx_on_zero(flag, trial[1])
            cx(trial[2], flag)
            cx(sign, trial[1])
            _cx_on_zero(sign, flag)
            _cx_on_zero(sign, trial[i + 1])
            _rotate_into_place(trial, i + 1)
            add_or_subtract(flag, remainder[-(2 * i + 2) :], trial[: 2 * i + 2])


def remainder_restoration(remainder: Qubits, trial: Qubits, flag: Qubit) -> None:
    """Apply PART 3, the remainder restoration, with ``3w - 2`` Toffoli gates.

    It writes the last root bit, restores the remainder if that is negative, and uncomputes
    ``flag``.
    """
    sign, last = remainder[-1], len(remainder) // 2 + 1
    with named("PART 3", remainder, trial, [flag]):
        _cx_on_zero(flag, trial[1])
        cx(trial[2], flag)
        _cx_on_zero(sign, flag)
        _cx_on_zero(sign, trial[last])
        x(flag)
        controlled_add(flag, remainder, trial)
        x(flag)
        _rotate_into_place(trial, last)
        cx(trial[2], flag)


PARTS = initial_subtraction, conditional_addition_or_subtraction, remainder_restoration


def square_root(remainder: Qubits, trial: Qubits, flag: Qubit) -> None:
    """Apply ISQRT, all three parts: ``|N>|1>|0> -> |N - q*q>|4q + 1>|0>`` with ``q = isqrt(N)``.

    The radicand ``N`` must be below ``2**(w-1)``. The circuit takes ``w*w/2 + 3w - 4`` Toffoli
    gates.
    """
    with named("ISQRT", remainder, trial, [flag]):
        for part in PARTS:
            part(remainder, trial, flag)


def _ripple(
    target: Qubits,
    operand: Qubits,
    write_top: Callable[[Qubit, Qubit], None],
    write_lower: Callable[[Qubit, Qubit, Qubit], None],
) -> None:
    """Apply the gates that ADD and CTRL ADD share. They differ only in how they write the sum."""
    if len(operand) < len(target):
        raise ValueError(
            f"The operand has {len(operand)} qubits, and the target has {len(target)}. Extend the "
            "operand with qubits that hold 0."
        )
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
    """Move the newest root bit down to ``trial[2]``, and shift the earlier root bits up by one."""
    for j in range(newest, 2, -1):
        swap(trial[j], trial[j - 1])
