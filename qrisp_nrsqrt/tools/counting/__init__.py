"""Counting gates, qubits and depths, for ``count_resources`` and for the ``cost`` command.

- ``gate_counts.py`` classifies one elementary gate.
- ``summaries.py`` reduces a circuit to a *summary*, which has its gate counts and the order of its
  gates. Each gate definition is summarised only once.
- ``schedule.py`` finds the width and the depths of a circuit from its summary.
- ``plans.py`` counts a circuit of this package, such as a square root, without building it in
  Qrisp.
"""
