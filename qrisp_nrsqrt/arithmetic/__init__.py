"""Forward stages on registers. They only place gates: the caller hands them their qubits.

Index 0 of a register is its least significant bit, and "clean" means in the state 0.
"""
