# Time of a query on all of the text, where the paths of the CDAWG are long.
inputs: [run, stairs]
prefix: $n
task: query
pipelines: [lz78]
indexes: [cdawg]
queries: {length: $n, count: 1}
matrix:
  n: [400KB, 4MB]
min_time: 0.2s
report:
  tables:
    - {title: Time, rows: pipeline, columns: input, values: [seconds]}
