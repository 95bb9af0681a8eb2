"""What this package relies on and Qrisp does not document, tested on Qrisp alone.

A contract test imports nothing from the package, so its failure points at Qrisp. Its docstring
states a fact about Qrisp, what we use the fact for, and what would go wrong if the fact changed.
Paths that do not begin with ``tests/`` are relative to ``qrisp_nrsqrt/``. The tests take well
under a minute, most of which goes into importing Qrisp and, at first, into Numba's compilation.

If a test fails on a new version of Qrisp, read the change in Qrisp's source. Adapt the files that
the docstring names, so that they work with every version that ``pyproject.toml`` accepts. Then
adapt the test. Some tests assert that Qrisp still has a fault that we work around, and so fail when
Qrisp corrects the fault. Remove the workaround only when every version that we accept has the
correction.

To add a reliance, put its code in ``adapter/`` or ``tools/adapter/``, and its test here. Check that
the test fails on a copy of Qrisp in which you have changed the fact. ``test_docstrings.py`` checks
the layout of the docstring. Assign to Qrisp's attributes with ``set_existing_attributes``, because
a plain assignment to a renamed attribute would create a new one that Qrisp never reads.

Our reliances on Catalyst, qblaze, mpmath and SymPy have no contract tests, because ordinary tests
cover them. Those tests have docstrings of the same layout.

Besides the terms of the manual's glossary, the docstrings use these:

- A *call* is a call of one of the package's quantum functions, such as ``q_sqrt``. To *refuse* a
  call is to raise an error in place of building a wrong circuit.
- *Our gate* is the single named gate that a call appends in a static program. A *wire* is one of a
  gate's qubits. Under Jasp, a call places a series of arithmetic routines instead.
- A *sum* is a call that adds to a variable in place, such as ``q_iadd``.
- The *planner* is the part of Qrisp's compiler that orders the allocations of qubits.
- *The simulator* is the package's own, behind ``simulate`` and ``SparseBackend``. *The counter* is
  the code behind ``count_resources``. An *export* is a circuit that the command line prints.
- *Isolation* is how ``oracle_table`` runs a user's function without changing the user's program. It
  saves the state of every live session, and restores that state afterwards.
- A *trial* is one of the package's own checks of Qrisp at run time, as ``adapter/probes.py``
  explains. Most trials are in ``adapter/static/trials.py`` and ``adapter/traced/trials.py``.
"""
