# Time of bonsai for ten times the random bytes.
inputs: [noise]
prefix: $n
pipelines: [bonsai: {strategy: grow}, bonsai: {strategy: multi}]
store: false
matrix:
  n: [400KB, 4MB]
min_time: 0.2s
report:
  tables:
    - {title: Time, rows: pipeline, columns: input, values: [seconds]}
