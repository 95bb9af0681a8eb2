"""Reversible arithmetic on registers.

A *routine* is a function of this folder that applies gates. It never allocates a qubit: the caller
passes in every register, ancillas included. ``circuits`` does the allocation, and puts routines
together into whole operations.

Index 0 of a register is its least significant bit. A *clean* qubit is in the state 0, and *garbage*
is an intermediate value that still has to be uncomputed. "Where a qubit is 1" means in those basis
states of a superposition in which it is 1. Costs are given in the ANDs of ``primitives.gates``.

Shared parts:

- ``carries``: the ancillas that hold an adder's carries.
- ``operands``: reading the bits of a number that is on qubits or is a constant.
- ``controlled_copies``: copying, moving and flipping qubits, with or without a control qubit.
- ``adders``: ripple-carry addition.

The square root:

- ``step``: one step of the non-restoring recurrence, with a worked example. Start here.
- ``root``: all the steps together, and the final correction that restores a negative remainder.
- ``rounding``: deciding whether a result has to be rounded up, and adding the 1.

Other arithmetic:

- ``difference``: out-of-place subtraction, which also serves for comparisons.
- ``squares``: sums of squares.
- ``multiplication``: products.
- ``division``: the division that turns a square root into a reciprocal square root.
"""
