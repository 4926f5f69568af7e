"""The paper's model of random automata."""
