# Fischer, I and Köppl, "Lempel Ziv Computation In Small Space": what the small space saves and costs,
# beside the same parsers on a plain suffix array and a plain suffix tree. The paper compares with
# other algorithms only by their bounds.
#
# Time and memory include building the index, but not the text.

task: factorize
inputs:
  - {label: sources, generate: {python_source: {length: 4000000}}}
pipelines:
  - {label: "LZ77, succinct", spec: {lz77: {index: succinct}}}
  - {label: "LZ77, with output space", spec: {lz77: {index: succinct, in_place: false}}}
  - {label: "LZ77, suffix array", spec: {lz77: {index: suffix_array}}}
  - {label: "LZ78, succinct", spec: {lz78: {index: succinct}}}
  - {label: "LZ78, suffix tree", spec: {lz78: {index: suffix_tree}}}
report:
  title: Small space beside plain indexes
  tables:
    - {title: Space and time, rows: pipeline, columns: input, values: [memory_per_byte, ns_per_byte], best: true}
  plots:
    - {title: Space and time, x: memory_per_byte, y: ns_per_byte, series: pipeline, panels: input, log: [x, y], width: 12cm}
