# The compressed indexes of repetitive texts.
inputs: [versions, fib]
task: query
pipelines: [lz78]
indexes: [cdawg, rlbwt]
queries: {length: 4KiB, count: 10}
report:
  tables:
    - {title: Indexes, rows: input, columns: index, values: [index_bytes, build_memory_bytes]}
