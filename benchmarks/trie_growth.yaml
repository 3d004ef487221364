# The memory of the default trie for ten times the input.
inputs: [english]
prefix: $n
pipelines: [lz78, lzw]
matrix: {n: [1600KB, 16MB]}
