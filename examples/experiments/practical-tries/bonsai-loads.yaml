# Arroyuelo and others, "Engineering Practical Lempel-Ziv Tries": the Bonsai tries at the paper's five
# loads, 1 / 1.6 to 1 / 1.05. It shows their space and time (figure 15), and the time against the
# size of the coding (figure 19).
#
# Three of the six strategies are swept, and bonsai-variants.yaml has all of them at one load. The
# space is what a trie reports, since on an input this short buffers would hide the load's effect.

inputs:
  - {label: sources, generate: {python_source: {length: 4MiB}}}
pipelines:
  - {label: fix+, spec: {bonsai: {strategy: exact, load: $load}}}
  - {label: grow s, spec: {bonsai: {strategy: grow, load: $load}}}
  - {label: multi, spec: {bonsai: {strategy: multi, load: $load}}}
  - {label: multi 3, spec: {bonsai: {strategy: multi, load: $load, displacement: layered3}}}
  - {label: classic, spec: [{lz78: {trie: binary}}, bit]}
matrix:
  load: [0.625, 0.71, 0.83, 0.91, 0.95]
store: false
repeat: 3
report:
  title: The load of the Bonsai tries
  tables:
    - {title: "Space, time and size", rows: [input, pipeline, load], values: [space_per_byte, ns_per_byte, ratio]}
  plots:
    - {title: Space by load, x: load, y: space_per_byte, series: pipeline, panels: input, style: lines, ylim: [0, null], xlabel: Greatest load}
    - {title: Time by load, x: load, y: ns_per_byte, series: pipeline, panels: input, style: lines, xlabel: Greatest load}
    - {title: Time and size, x: ratio, y: ns_per_byte, series: pipeline, panels: input, along: load, width: 12cm}
