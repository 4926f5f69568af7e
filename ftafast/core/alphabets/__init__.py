"""Alphabets: symbols, sets of letters, and bringing several automata to the same symbols.

symbols       names with ranks
letter_sets   ranges and formulas, each of which stands as one symbol
keys          mappings whose keys are symbols
lookup        from a letter to the symbol that holds it
partition     cuts sets of letters by each other
copying       gives an automaton's transitions to the pieces
alignment     both together, for the operands of an operation
"""
