"""Gates, sizes and constants, for plain and traced values alike."""
