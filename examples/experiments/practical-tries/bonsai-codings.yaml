# Arroyuelo and others, "Engineering Practical Lempel-Ziv Tries", figure 17: the size of the Bonsai
# coding with plain displacements and with Elias's gamma code, beside the classic coding.
#
# The table is that of fix+, which is filled exactly to each load. The paper shows fix and grow, whose
# last tables are emptier by chance. Here an empty cell has no displacement in either coding, and the
# size rises a little with the load, where the paper's falls.

inputs:
  - {label: sources, generate: {python_source: {length: 2MiB}}}
  - {label: random DNA, generate: {random: {length: 2MiB, sigma: 4}}}
pipelines:
  - {label: $coding, spec: {bonsai: {strategy: exact, load: $load, coding: $coding}}}
  - {label: classic, spec: [lz78, bit]}
matrix:
  coding: [plain, gamma]
  load: [0.625, 0.71, 0.83, 0.91, 0.95]
store: false
report:
  title: The Bonsai codings
  tables:
    - {title: Size of the coding, rows: [input, load], columns: pipeline, values: [ratio]}
  plots:
    - {title: Size by load, x: load, y: ratio, series: pipeline, panels: input, style: lines, xlabel: Greatest load, width: page}
