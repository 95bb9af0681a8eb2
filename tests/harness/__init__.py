"""Ways to run a compiled Qrisp circuit, and the exact values to compare it with."""
