# Fischer, I and Köppl, "Lempel Ziv Computation In Small Space". The paper has no experiments, so this
# draws its main claim, for LZ77 and LZ78: (1 + epsilon) n lg n + O(n) bits and O(n / epsilon^2) time.
#
# The line is the bound's first term. An entry has 22 bits for these inputs, so it is 2.75 (1 + epsilon)
# bytes for each byte, and your own inputs need a line of their own. Time and memory include building
# the index, but not the text. plain-indexes.yaml compares with the suffix array and the suffix tree.

task: factorize
inputs:
  - {label: sources, generate: {python_source: {length: 4000000}}}
  - {label: random DNA, generate: {random: {length: 4000000, sigma: 4}}}
pipelines:
  - {label: LZ77, spec: {lz77: {index: {succinct: {epsilon: $epsilon}}}}}
  - {label: LZ78, spec: {lz78: {index: {succinct: {epsilon: $epsilon}}}}}
matrix:
  epsilon: [0.125, 0.25, 0.5, 1]
report:
  title: LZ77 and LZ78 in small space
  tables:
    - {title: Space and time, rows: [input, epsilon], columns: pipeline, values: [memory_per_byte, ns_per_byte]}
  plots:
    - title: Space
      x: epsilon
      y: memory_per_byte
      series: pipeline
      panels: input
      style: lines
      xlabel: ε
      ylim: [0, 9]
      guides: [{points: [[0.125, 3.094], [1, 5.5]], label: (1 + ε) n lg n bits}]
      width: page
    - {title: Time, x: epsilon, y: ns_per_byte, series: pipeline, panels: input, style: lines, xlabel: ε, ylim: [0, null], width: page}
