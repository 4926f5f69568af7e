"""The types: automata, alphabets and trees, and the ways into and out of them."""
