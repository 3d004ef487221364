# Arroyuelo and others, "Engineering Practical Lempel-Ziv Tries", section 4.4: what the greatest load
# of a hash table does to the tries of figure 10. The paper fixes it at 0.3 there, and sweeps it only
# for the Bonsai tries, as bonsai-loads.yaml does.
#
# A table that doubles has the same size at neighbouring loads, so its curve has steps.

task: factorize
inputs:
  - {label: sources, generate: {python_source: {length: 16MiB}}}
pipelines:
  - {label: hash, spec: {lz78: {trie: {hash: {table: {linear: {load: $load}}}}}}}
  - {label: hash+, spec: {lz78: {trie: {hash: {table: {linear: {load: $load, growth: hint}}}}}}}
  - {label: rolling+, spec: {lz78: {trie: {rolling: {load: $load, growth: hint}}}}}
  - {label: cht, spec: {lz78: {trie: {hash: {table: {compact: {load: $load}}}}}}}
matrix:
  load: [0.3, 0.5, 0.7, 0.8, 0.95]
report:
  title: The load of the hash tries
  tables:
    - {title: Memory and time, rows: [input, load], columns: pipeline, values: [memory_per_byte, ns_per_byte]}
  plots:
    - title: Memory by load
      x: load
      y: memory_per_byte
      series: pipeline
      panels: input
      style: lines
      xlabel: Greatest load
      ylim: [0, null]
      guides: [{y: 1, label: size of the input}]
    - {title: Time by load, x: load, y: ns_per_byte, series: pipeline, panels: input, style: lines, xlabel: Greatest load, ylim: [0, null]}
