"""The circuits. They only place gates: the caller checks the arguments and allocates.

Index 0 of a register is its least significant bit, and "clean" means in the state 0.
"""
