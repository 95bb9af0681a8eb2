"""The parts of ``oracle_table`` and ``OracleTable.check``, whose entry points are in ``table.py``.

A table has one *row* for each input. A *model* is a plain Python function that says what the oracle
should do to one input. A *field* is an attribute of the table, such as ``results``. A *span* is a
slice of the rows that is processed at once. A *number* is a single ``QuantumFloat`` or
``QuantumBool``, whether it is a variable or an entry of an array.

- ``columns.py`` stores the values of variables exactly, with an entry for each row.
- ``sampling.py`` chooses the rows, and ``explicit_inputs.py`` checks rows that the user passes.
- ``oracle.py`` calls the user's function and runs its gates on the rows. ``outer_variables.py``
  checks the variables that the function uses without receiving them, and ``kept_variables.py``
  gives a value back to those that it has created.
- ``comparison.py`` compares a table with the models. It uses ``exact.py`` for exact numbers and
  ``angles.py`` for phases. ``weak_checks.py`` warns if a check is so weak that a broken oracle
  could pass it.
"""
