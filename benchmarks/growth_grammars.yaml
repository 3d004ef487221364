# Time of the grammars for ten times the input.
inputs: [fib, run, period, stairs]
prefix: $n
task: factorize
pipelines: [esp, lfs]
matrix:
  n: [400KB, 4MB]
min_time: 0.2s
report:
  tables:
    - {title: Time, rows: pipeline, columns: input, values: [seconds]}
