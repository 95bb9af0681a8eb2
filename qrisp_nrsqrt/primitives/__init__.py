"""The gates, sizes and constants that every circuit is written in.

Each circuit is written once, and serves both Jasp and *static programs*, which are ordinary Qrisp
programs. Under Jasp the size of a register is a traced value, which Python's ``if``, ``min`` and
``max`` cannot read. These modules offer replacements that take plain Python values and traced
values alike.

- ``gates``: the elementary gates, inversion, and ``when``, an ``if`` for traced conditions.
- ``sizes``: arithmetic on sizes, and ``Format``, the number format of a ``QuantumFloat``.
- ``constants``: classical fixed-point numbers, whose bits can be read at a traced position.

Throughout the package, the bit at *position* ``p`` of a number has the weight ``2**p``.
"""
