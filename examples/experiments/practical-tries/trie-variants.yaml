# Arroyuelo and others, "Engineering Practical Lempel-Ziv Tries", figure 9: the variants that the
# paper tries and then sets aside, beside the tries that they vary. J stands for jump pointers.
#
# `unordered` is Python's dictionary here, which is why the input is shorter than in lz78-tries.yaml.
# Memory is resident and not allocated.

task: factorize
inputs:
  - {label: sources, generate: {python_source: {length: 16MiB}}}
pipelines:
  - {label: binary, spec: {lz78: {trie: binary}}}
  - {label: binary mtf, spec: {lz78: {trie: {binary: {order: mtf}}}}}
  - {label: binary s, spec: {lz78: {trie: {binary: {order: sorted}}}}}
  - {label: binary k, spec: {lz78: {trie: {binary: {split: true}}}}}
  - {label: binary k J, spec: {lz78: {trie: {jump: {trie: {binary: {split: true}}}}}}}
  - {label: grp 0, spec: {lz78: {trie: {tiered: {beta: 0}}}}}
  - {label: grp 0 J, spec: {lz78: {trie: {jump: {trie: {tiered: {beta: 0}}}}}}}
  - {label: hash, spec: {lz78: {trie: {hash: {table: {linear: {load: 0.3}}}}}}}
  - {label: unordered, spec: {lz78: {trie: dict}}}
report:
  title: Variants of the tries
  tables:
    - {title: Memory and time, rows: pipeline, columns: input, values: [memory_per_byte, ns_per_byte], best: true}
  plots:
    - title: Variants of the tries
      x: memory_per_byte
      y: ns_per_byte
      series: pipeline
      panels: input
      log: [x, y]
      guides: [{x: 1, label: size of the input}]
      width: 12cm
