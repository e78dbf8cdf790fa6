"""The interpreter and its built-ins."""
