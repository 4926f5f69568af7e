"""Compiled kernels. They work on numbers, and know nothing of names, files or printing."""
