"""Counting gates, qubits and T-depth, for ``count_resources`` and for the ``cost`` command.

``gate_counts`` classifies one elementary gate. ``summaries`` adds those counts up for each gate
definition, and ``schedule`` runs through a summary to find its qubits and its T-depth. ``plans``
counts one of our own circuits without building it in Qrisp.
"""
