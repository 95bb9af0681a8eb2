"""Whole operations, put together from the routines of ``arithmetic``.

Each operation is a ``CircuitSpec``, which knows the format of its result and can write a ``Plan``:
the routines to apply, and the ancillas that they use. The package ``frontend`` checks the user's
arguments before a plan is written. The package ``adapter`` then *places* the plan, which means that
it turns the plan into Qrisp's qubits and gates.

The user calls an operation as a function, such as ``q_sqrt``, or as a scope, such as
``sqrt_scope``. The gates that compute a result are the *forward pass*, and those that uncompute it
or its garbage are the *inverse pass*. ``out`` and ``prec`` are the user's arguments for the result
variable and for its number of fraction bits.

The framework:

- ``spec``: ``CircuitSpec``, the interface of every operation.
- ``plan``: ``Plan``, which lists the routines and manages the ancillas.
- ``wiring``: plans on numbered wires, for static programs and for counting.
- ``widths``: how many qubits a result needs.

The in-place operations:

- ``in_place_root``: ``q_isqrt``.
- ``reference``: the published circuit of Muñoz-Coreas and Thapliyal, which ``q_isqrt`` uses with
  ``method="reference"``.
- ``sums``: ``q_iadd``.

The out-of-place operations share one pipeline of three stages. The input stage computes an integer,
the function stage applies a mathematical function to it, and the output stage writes the rounded
result:

- ``pipeline``: the pipeline itself, and its output stage.
- ``input_stages``, ``comparisons`` and ``products``: the input stages.
- ``function_stages``: the function stages.
- ``subcircuits``: the parts of the stages, each a few routines with their ancillas.
"""
