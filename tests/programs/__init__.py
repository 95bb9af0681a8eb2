"""Random nested programs, each run through Qrisp and through a classical model.

``python -m tests.programs static 0 3000`` runs those seeds, and prints each wrong program.
"""
