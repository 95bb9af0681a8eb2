"""Running Qrisp's gates. The engine is ``qblaze``, which keeps only the basis states in play."""
