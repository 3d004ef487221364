# Shibata and Köppl, "LZ78 Substring Compression in Compressed Space": the size of each index
# (table 2), and the time of a query (figure 6) and of a phrase (figure 7) against the query's length.
#
# As there, ten random ranges of each length are factorized with a splay tree. The paper's texts
# have 128 MiB, it tries every power of two, and its mean leaves out the fastest and the slowest
# query. Here the time of a short query is mostly that of the Python call.

task: query
inputs:
  - {label: dna-like, generate: {random: {length: 512KiB, sigma: 4}}}
  - {label: fibonacci, generate: {fibonacci: {length: 512KiB}}}
pipelines:
  - {label: LZ78, spec: {lz78: {stabbing: splay}}}
indexes: [suffix_tree, cdawg, rlbwt]
queries: {length: $length, count: 10}
matrix:
  length: [64, 1KiB, 16KiB, 256KiB]
report:
  title: LZ78 Substring Compression in Compressed Space
  tables:
    - {title: Size of the index, rows: input, columns: pipeline, values: [index_bytes, index_per_byte]}
  plots:
    - title: Time of a query
      x: query_length
      y: seconds
      series: pipeline
      panels: input
      log: [x, y]
      style: lines
    - title: Time of a phrase
      x: query_length
      y: seconds_per_phrase
      series: pipeline
      panels: input
      log: [x, y]
      style: lines
