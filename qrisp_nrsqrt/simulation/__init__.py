"""The simulators behind ``simulate``, ``SparseBackend`` and ``oracle_table``.

Qrisp's operations are first decomposed into a few kinds of step. One of two runners then executes
the steps. The sparse runner uses ``qblaze``, which stores only the basis states with a nonzero
amplitude. The bit runner is much faster, but takes only gates that create no superposition.

- Entry points: ``sessions.py`` has ``simulate``, ``backend.py`` has ``SparseBackend``, and
  ``batches.py`` runs the inputs of ``oracle_table``.
- From gates to steps: ``steps.py`` defines the steps, ``decomposition.py`` produces them, and
  ``program.py`` joins the steps of several circuits.
- Running: ``runner.py`` is the sparse runner, ``state.py`` holds its state and its limits, and
  ``bits.py`` is the bit runner. ``faults.py`` reports a dirty qubit, and ``progress.py`` shows the
  progress bar.
- Results: ``outcomes.py`` reads probabilities, ``amplitudes.py`` reads amplitudes, and
  ``decoding.py`` converts bit patterns to Qrisp's labels.

A *slot* is the index of a qubit or a classical bit in a circuit. A *wire* is where a runner stores
the value of a slot. A *code* is the bit pattern of a register as an integer, before it is decoded.
"""
