# The indexes of ordinary texts.
inputs: [{path: english, prefix: 4MiB}, {path: sources, prefix: 4MiB}, {path: dna, prefix: 4MiB}]
task: query
pipelines: [lz78]
indexes: [suffix_array, suffix_tree, succinct, cst, cdawg, rlbwt]
queries: {length: 4KiB, count: 10}
report:
  tables:
    - {title: Indexes, rows: input, columns: index, values: [index_per_byte, build_seconds]}
