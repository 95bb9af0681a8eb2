"""What ``oracle_table`` is made of: its columns, its rows, its run and its check."""
