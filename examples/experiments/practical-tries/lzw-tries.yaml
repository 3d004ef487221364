# Arroyuelo and others, "Engineering Practical Lempel-Ziv Tries", figures 12 and 13: the time and
# the memory of LZW on each trie.
#
# The setting is that of lz78-tries.yaml, with its first input and two of the four values of beta.

task: factorize
inputs:
  - {label: sources, generate: {python_source: {length: 32MiB}}}
pipelines:
  - {label: binary, spec: {lzw: {trie: binary}}}
  - {label: ternary, spec: {lzw: {trie: ternary}}}
  - {label: hash, spec: {lzw: {trie: {hash: {table: {linear: {load: 0.3}}}}}}}
  - {label: hash+, spec: {lzw: {trie: {hash: {table: {linear: {load: 0.3, growth: hint}}}}}}}
  - {label: rolling, spec: {lzw: {trie: {rolling: {load: 0.3}}}}}
  - {label: rolling+, spec: {lzw: {trie: {rolling: {load: 0.3, growth: hint}}}}}
  - {label: cht, spec: {lzw: {trie: {hash: {table: {compact: {load: 0.3}}}}}}}
  - label: cht k
    spec: {lzw: {trie: {hash: {table: {split: {by: key, table: {compact: {load: 0.3}}}}}}}}
  - label: cht kv
    spec: {lzw: {trie: {hash: {table: {split: {by: key_value, table: {compact: {load: 0.3}}}}}}}}
  - {label: grp, spec: {lzw: {trie: {hash: {table: group}}}}}
  - {label: grp $beta, spec: {lzw: {trie: {tiered: {beta: $beta}}}}}
  - {label: lookahead, spec: {lzw: {trie: lookahead}}}
matrix:
  beta: [0, 20]
report:
  title: LZW on each trie
  tables:
    - {title: Memory and time, rows: pipeline, columns: input, values: [memory_per_byte, ns_per_byte], best: true}
  plots:
    - title: LZW tries
      x: memory_per_byte
      y: ns_per_byte
      series: pipeline
      panels: input
      log: [x, y]
      front: true
      guides: [{x: 1, label: size of the input}]
      width: 12cm
