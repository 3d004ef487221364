# Arroyuelo and others, "Engineering Practical Lempel-Ziv Tries", figures 10 and 11: the time and
# the memory of LZ78 on each trie. The tries left of the line take less memory than their input.
#
# The labels are the paper's, and so is the load of 0.3. Its inputs have 245 MB and more. Its memory
# is allocated and counts bits, where ours is resident and counts bytes. The phrases are not coded
# here. There is no Judy array, and `lookahead`, lzloom's default, is not in the paper.

task: factorize
inputs:
  - {label: sources, generate: {python_source: {length: 32MiB}}}
  - {label: random DNA, generate: {random: {length: 16MiB, sigma: 4}}}
pipelines:
  - {label: binary, spec: {lz78: {trie: binary}}}
  - {label: ternary, spec: {lz78: {trie: ternary}}}
  - {label: hash, spec: {lz78: {trie: {hash: {table: {linear: {load: 0.3}}}}}}}
  - {label: hash+, spec: {lz78: {trie: {hash: {table: {linear: {load: 0.3, growth: hint}}}}}}}
  - {label: rolling, spec: {lz78: {trie: {rolling: {load: 0.3}}}}}
  - {label: rolling+, spec: {lz78: {trie: {rolling: {load: 0.3, growth: hint}}}}}
  - {label: cht, spec: {lz78: {trie: {hash: {table: {compact: {load: 0.3}}}}}}}
  - label: cht k
    spec: {lz78: {trie: {hash: {table: {split: {by: key, table: {compact: {load: 0.3}}}}}}}}
  - label: cht kv
    spec: {lz78: {trie: {hash: {table: {split: {by: key_value, table: {compact: {load: 0.3}}}}}}}}
  - {label: grp, spec: {lz78: {trie: {hash: {table: group}}}}}
  - {label: grp $beta, spec: {lz78: {trie: {tiered: {beta: $beta}}}}}
  - {label: lookahead, spec: {lz78: {trie: lookahead}}}
matrix:
  beta: [0, 10, 20, 30]
report:
  title: LZ78 on each trie
  tables:
    - {title: Memory and time, rows: pipeline, columns: input, values: [memory_per_byte, ns_per_byte], best: true}
  plots:
    - title: LZ78 tries
      x: memory_per_byte
      y: ns_per_byte
      series: pipeline
      panels: input
      log: [x, y]
      front: true
      guides: [{x: 1, label: size of the input}]
      width: page
