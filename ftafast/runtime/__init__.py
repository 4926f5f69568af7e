"""How work runs: checked arguments, limits, threads, races and progress."""
