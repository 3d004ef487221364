# Shibata and Köppl, "LZ78 Substring Compression in Compressed Space": the time of a query (figure 6)
# and of a phrase (figure 7) against the query's length, and the memory of a query (figure 5).
#
# "ST" is the paper's suffix tree, which climbs parent by parent: see climbing_tree.py. The paper's
# texts have 128 MiB, and a suffix tree must be far larger than the cache to fall behind. Here that of
# the Fibonacci word takes 1.1 GB. Short queries are many more than the paper's ten, so that they do not
# stay in the cache, and their time is mostly that of the call from Python. A query's memory holds its
# phrases as well as the splay tree.

task: query
plugins: [climbing_tree.py]
inputs:
  - {label: sources, generate: {python_source: {length: 4MiB}}}
  - {label: Fibonacci, generate: {fibonacci: {length: 32MiB}}}
pipelines:
  - {label: LZ78, spec: {lz78: {stabbing: splay}}}
indexes:
  - {label: ST, spec: climbing_tree}
  - {label: ST with jump pointers, spec: suffix_tree}
  - {label: CDAWG, spec: {cdawg: {heavy_paths: false}}}
  - {label: RLBWT, spec: rlbwt}
queries: $queries
matrix:
  queries:
    - {length: 16, count: 2000}
    - {length: 256, count: 1000}
    - {length: 4KiB, count: 100}
    - {length: 64KiB, count: 10}
    - {length: 1MiB, count: 3}
repeat: 3
report:
  title: The time of a substring query
  tables:
    - {title: Time of a phrase, rows: [input, queries], columns: pipeline, values: [seconds_per_phrase], best: true}
  plots:
    - {title: Time of a phrase, x: query_length, y: seconds_per_phrase, series: pipeline, panels: input, log: [x], ylim: [0, null], style: lines, width: page}
    - {title: Time of a query, x: query_length, y: seconds, series: pipeline, panels: input, log: [x, y], style: lines, width: page}
    - {title: Memory of a query, x: query_length, y: memory_bytes, series: pipeline, panels: input, log: [x, y], style: lines, width: page}
