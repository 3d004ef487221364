# The time for each phrase of a range, by its length.
inputs: [{path: sources, prefix: 4MiB}]
task: query
pipelines: [lz78]
indexes: [suffix_tree, cdawg, rlbwt]
queries: $ranges
matrix:
  ranges: [{length: 4KiB, count: 300}, {length: 128KiB, count: 10}, {length: 4MiB, count: 1}]
report:
  plots:
    - {title: Substrings, x: query_length, y: seconds_per_phrase, series: index, log: [x, y], style: lines}
