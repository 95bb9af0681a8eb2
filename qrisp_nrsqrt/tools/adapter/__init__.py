"""The adapter between our tools and Qrisp's internals.

``qrisp_nrsqrt/adapter/`` does the same job for the circuits, and says how we notice a change in
Qrisp.

- ``lowering.py`` tells ``counting/`` and ``simulation/`` what Qrisp's compiler does with a gate.
  ``elementary_kinds.py`` tells ``counting/`` what kind each elementary gate is.
- ``isolation.py`` runs an oracle without changing the user's program, and
  ``new_variables.py`` tracks the variables that the oracle creates.
- ``live_inputs.py`` protects the inputs of an exported circuit.
- ``decoding.py``, ``finished_job.py`` and ``wide_outcomes.py`` put our simulator's results into
  Qrisp's types.
"""
