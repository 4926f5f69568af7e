"""The trees of an automaton: how many, which, and why."""
