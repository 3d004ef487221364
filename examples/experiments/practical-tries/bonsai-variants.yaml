# Arroyuelo and others, "Engineering Practical Lempel-Ziv Tries": every Bonsai trie of table 8 beside
# three classic tries. It shows time and memory for compressing (figure 15) and decoding (figure 16),
# and the size of the coding (figure 18).
#
# A 3 stands for `layered3`. The load is the paper's 1 / 1.4, and bonsai-loads.yaml has the others.
# Resident memory includes a few megabytes of buffers, so the tries' own space is drawn too.

inputs:
  - {label: sources, generate: {python_source: {length: 16MiB}}}
pipelines:
  - {label: fix, spec: {bonsai: {strategy: fixed, load: 0.71}}}
  - {label: fix+, spec: {bonsai: {strategy: exact, load: 0.71}}}
  - {label: brute, spec: {bonsai: {strategy: brute, load: 0.71}}}
  - {label: grow, spec: {bonsai: {strategy: grow, sampling: false, load: 0.71}}}
  - {label: grow s, spec: {bonsai: {strategy: grow, load: 0.71}}}
  - {label: multi, spec: {bonsai: {strategy: multi, load: 0.71}}}
  - {label: fix 3, spec: {bonsai: {strategy: fixed, load: 0.71, displacement: layered3}}}
  - {label: fix+ 3, spec: {bonsai: {strategy: exact, load: 0.71, displacement: layered3}}}
  - {label: brute 3, spec: {bonsai: {strategy: brute, load: 0.71, displacement: layered3}}}
  - {label: grow 3, spec: {bonsai: {strategy: grow, sampling: false, load: 0.71, displacement: layered3}}}
  - {label: grow s 3, spec: {bonsai: {strategy: grow, load: 0.71, displacement: layered3}}}
  - {label: multi 3, spec: {bonsai: {strategy: multi, load: 0.71, displacement: layered3}}}
  - {label: binary, spec: [{lz78: {trie: binary}}, bit]}
  - {label: ternary, spec: [{lz78: {trie: ternary}}, bit]}
  - {label: grp 20, spec: [{lz78: {trie: {tiered: {beta: 20}}}}, bit]}
store: false
report:
  title: The Bonsai tries
  tables:
    - title: Memory, time and size
      rows: [input, pipeline]
      values: [memory_per_byte, space_per_byte, ns_per_byte, decode_memory_bytes, decode_seconds, ratio]
  plots:
    - title: Compressing
      x: memory_per_byte
      y: ns_per_byte
      series: pipeline
      panels: input
      log: [x, y]
      front: true
      guides: [{x: 1, label: size of the input}]
      width: 12cm
    - {title: Space of the trie, x: pipeline, y: space_per_byte, panels: input, style: bars, width: 12cm}
    - {title: Decoding, x: decode_memory_bytes, y: decode_seconds, series: pipeline, panels: input, log: [x, y], width: 12cm}
    - title: Size of the coding
      x: pipeline
      y: compressed_bytes
      panels: input
      style: bars
      baseline: binary
      ylabel: Size relative to the classic coding
      width: 12cm
