"""The tools that simulate, check and count a program. No circuit of the package depends on them.

- ``simulation/`` has the simulators behind ``simulate``, ``SparseBackend`` and ``oracle_table``.
- ``verification/`` has the other parts of ``oracle_table``.
- ``counting/`` counts gates, qubits and depths, for ``count_resources`` and the ``cost`` command.
- ``adapter/`` reads the internals of Qrisp that only these tools and the command line need.
"""
