"""Random nested programs, each run through Qrisp and through a classical model.

Each has a twin with plain gates in place of our calls. A program may die in Qrisp only if its twin
fails too. ``python -m tests.programs static 0 3000`` runs those seeds, and prints each fault.
"""
