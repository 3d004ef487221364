"""LZ78 with Bonsai tries: a node is the place of its cell, and the trie is the output."""
