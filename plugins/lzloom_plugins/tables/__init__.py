"""Hash tables for the edges of a trie."""
