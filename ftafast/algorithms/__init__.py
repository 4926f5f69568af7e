"""The public functions on automata, which check their arguments and call kernels."""
