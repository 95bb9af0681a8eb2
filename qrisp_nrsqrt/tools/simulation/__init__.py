"""The simulators behind ``simulate``, ``SparseBackend`` and ``oracle_table``.

Qrisp's operations are first decomposed into *steps*, which are a few kinds of simple instruction,
such as an X gate with any controls. One of two *runners* then executes the steps. The sparse runner
uses ``qblaze``, which stores only the basis states with a nonzero amplitude. The bit runner is much
faster, but takes only gates that create no superposition.

- Entry points: ``simulate.py`` has ``simulate``, ``backend.py`` has ``SparseBackend``, and
  ``batches.py`` runs the inputs of ``oracle_table``.
- From gates to steps: ``steps.py`` defines the steps, ``decomposition.py`` produces them, and
  ``program.py`` joins the steps of several circuits.
- Running: ``runner.py`` is the sparse runner, ``state.py`` holds its state and its limits, and
  ``bits.py`` is the bit runner. ``faults.py`` reports a *dirty* qubit, which is 1 where it must be
  0, and ``progress.py`` shows the progress bar.
- Results: ``outcomes.py`` reads probabilities, ``amplitudes.py`` reads amplitudes, and
  ``tools/adapter/decoding.py`` converts bit patterns to *labels*, the values that
  ``get_measurement()`` has as its keys.

A *slot* is the index of a qubit or a classical bit in a circuit. A *register* is a list of slots,
and its *code* is its bit pattern as an integer, before it is decoded to a label. A *wire* is where
a runner stores the value of a slot. In the sparse runner, a wire is one of ``qblaze``'s qubits. In
the bit runner, it is an ``int`` with one bit for each input that is run.
"""
