"""Whole operations, put together from the routines of ``arithmetic``.

Each operation is a ``CircuitSpec``, which knows the format of its result and can write a ``Plan``:
the routines to apply, and the ancillas that they use. ``frontend`` has checked the arguments before
that, and ``adapter`` turns the plan into Qrisp's qubits and gates afterwards.

The framework:

- ``spec``: ``CircuitSpec``, the interface of every operation.
- ``plan``: ``Plan``, which lists the routines and manages the ancillas.
- ``wiring``: plans on numbered wires, for static programs and for counting.
- ``widths``: how many qubits a result needs.

The in-place operations:

- ``in_place_root``: ``q_isqrt``.
- ``reference``: the published circuit, which ``q_isqrt`` uses with ``method="reference"``.
- ``sums``: ``q_iadd``.

The out-of-place operations, which share one pipeline of three stages:

- ``pipeline``: the pipeline itself, and its output stage.
- ``input_stages``, ``comparisons`` and ``products``: the input stages.
- ``function_stages``: the function stages.
- ``subcircuits``: the parts of the stages, each a few routines with their ancillas.
"""
