# Arroyuelo and others, "Engineering Practical Lempel-Ziv Tries", table 6: the time and the memory of
# `rolling` with fingerprints of 64 and 128 bits. A plus stands for the resize hint.
#
# Memory is resident and counts bytes, where the paper's is allocated and counts bits.

task: factorize
inputs:
  - {label: sources, generate: {python_source: {length: 16MiB}}}
  - {label: random DNA, generate: {random: {length: 16MiB, sigma: 4}}}
pipelines:
  - {label: rolling $bits, spec: {$parser: {trie: {rolling: {load: 0.3, bits: $bits}}}}}
  - {label: rolling $bits+, spec: {$parser: {trie: {rolling: {load: 0.3, bits: $bits, growth: hint}}}}}
matrix:
  parser: [lz78, lzw]
  bits: [64, 128]
report:
  title: The width of a fingerprint
  tables:
    - {title: Time and memory, rows: [input, pipeline], columns: parser, values: [ns_per_byte, memory_per_byte]}
  plots:
    - {title: Memory, x: pipeline, y: memory_per_byte, series: parser, panels: input, style: bars, width: page}
