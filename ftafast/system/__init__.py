"""What the machine offers: memory, cores and files."""
