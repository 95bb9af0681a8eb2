"""The front end, which checks the arguments of a public function.

It then hands the call to ``adapter/``, which *places* the circuit, that is, appends its gates to
the user's program. Every check runs before a gate is placed or a qubit allocated.

This folder uses these terms:

- A *role* is the phrase that names an argument in an error message, such as "the radicand".
- A variable's *format* is its size, exponent and signedness. Its *resolution* is ``2**exponent``.
- A *spec* is a ``CircuitSpec``, which describes a circuit but holds no qubits or gates.
- A program or circuit is *static* if Jasp does not trace it.
- A constant has a *short binary form* if a few bits hold it exactly, like 1.5 and unlike 0.1.

A function named ``check_...`` only raises an error or returns ``None``. One named ``checked_...``
also returns a value that it has derived from the argument.

- ``request.py`` runs the checks of a call, and then places its circuit.
- ``operations.py`` lists the operations that leave their inputs unchanged, and checks their
  options.
- ``vectors.py`` reads the coordinates, origin and softening of functions such as ``q_hypot``.
- ``checks.py`` checks variables, ``out`` and simple options.
- ``constant_checks.py`` checks plain numbers, and converts them to exact binary constants.
- ``suggestions.py`` finds a replacement for a constant that has no short binary form.
- ``limits.py`` refuses a static circuit that is too large for Qrisp to compile.
- ``circuit_checks.py`` checks the circuits that users pass in to be counted or simulated.
"""
