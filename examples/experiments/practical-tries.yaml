# Arroyuelo and others, "Engineering Practical Lempel-Ziv Tries": time against memory for LZ78 on
# each trie (figures 10 and 15), and the size of the classic and the Bonsai coding (figure 18).
# For LZW (figure 12), write lzw for lz78.
#
# The labels are the paper's, and so is the load of 0.3. Unlike there, memory is resident and not
# allocated, so it needs inputs of some megabytes. There is no Judy array, and of each family of
# variants there are one or two. `lookahead` is not in the paper.

inputs:
  - {label: dna-like, generate: {random: {length: 4MiB, sigma: 4}}}
  - {label: versions, generate: {mutated: {length: 4MiB, sigma: 26}}}
pipelines:
  - {label: binary, spec: {lz78: {trie: binary}}}
  - {label: ternary, spec: {lz78: {trie: ternary}}}
  - {label: hash, spec: {lz78: {trie: {hash: {table: {linear: {load: 0.3}}}}}}}
  - {label: hash+, spec: {lz78: {trie: {hash: {table: {linear: {load: 0.3, growth: hint}}}}}}}
  - {label: rolling, spec: {lz78: {trie: {rolling: {load: 0.3}}}}}
  - {label: cht, spec: {lz78: {trie: {hash: {table: {compact: {load: 0.3}}}}}}}
  - {label: grp, spec: {lz78: {trie: {hash: {table: group}}}}}
  - {label: grp 20, spec: {lz78: {trie: {tiered: {beta: 20}}}}}
  - {label: grow s, spec: {bonsai: {strategy: grow}}}
  - {label: multi, spec: {bonsai: {strategy: multi}}}
  - {label: lookahead, spec: {lz78: {trie: lookahead}}}
store: false
report:
  title: Engineering Practical Lempel-Ziv Tries
  tables:
    - {title: Size of the coding, rows: pipeline, columns: input, values: [bits_per_byte]}
  plots:
    - title: Time and memory for each byte
      x: memory_per_byte
      y: ns_per_byte
      series: pipeline
      panels: input
      log: [y]
      style: points
      front: true
