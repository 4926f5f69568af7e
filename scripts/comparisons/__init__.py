"""The rows of compare.py: each measures ftafast and a peer, and checks that they agree."""
