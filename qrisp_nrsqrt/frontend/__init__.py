"""The front end: it checks the arguments of a public function, and hands the call to the adapter.

Every check runs before a gate is placed or a qubit allocated. Throughout this folder, a *role* is
the phrase that names an argument in an error message, such as "the radicand" or "coordinate 2".

- ``request.py`` is the path that every call takes: check it, then place it as a function or scope.
- ``operations.py`` lists the out-of-place operations, and checks their options.
- ``vectors.py`` reads the coordinates, the origin and the softening of a function of a vector.
- ``checks.py`` checks variables, ``out`` and simple options.
- ``constant_checks.py`` checks plain numbers, and converts them to exact binary constants.
- ``suggestions.py`` finds a replacement for a constant that has no short binary form.
- ``limits.py`` refuses a static circuit that is too large for Qrisp to compile.
- ``circuit_checks.py`` checks the circuits that users pass in to be counted or simulated.
"""
