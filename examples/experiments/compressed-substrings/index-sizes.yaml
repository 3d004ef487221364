# Shibata and Köppl, "LZ78 Substring Compression in Compressed Space", table 2: the size of each index.
# `lzloom measure FILE` gives the measures e, r, z77 and z78 of its tables 2 and 3.
#
# The paper's texts have 128 MiB, and its fields 32 bits. Here the CDAWG's fields have about lg n bits.

task: query
inputs:
  - {label: sources, generate: {python_source: {length: 4MiB}}}
  - {label: random DNA, generate: {random: {length: 4MiB, sigma: 4}}}
  - {label: Fibonacci, generate: {fibonacci: {length: 4MiB}}}
pipelines:
  - {label: LZ78, spec: {lz78: {stabbing: splay}}}
indexes:
  - {label: ST, spec: suffix_tree}
  - {label: CDAWG, spec: {cdawg: {heavy_paths: false}}}
  - {label: RLBWT, spec: rlbwt}
queries: {length: 1KiB, count: 10}
report:
  title: The size of the indexes
  tables:
    - {title: Size of the index, rows: input, columns: pipeline, values: [index_bytes, index_per_byte], best: true}
  plots:
    - {title: Size of the index, x: input, y: index_bytes, series: pipeline, style: bars, log: [y]}
