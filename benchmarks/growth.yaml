# Time for ten times a repetitive input.
inputs: [fib, versions, run]
prefix: $n
task: factorize
pipelines: [closed, fp78, fpa78, lexparse, lz77, lz78, lzd, lzhb, lzmw, lzw]
commands:
  - {label: building rlbwt, compress: "lzloom:build_index", options: {spec: rlbwt}}
matrix:
  n: [400KB, 4MB]
min_time: 0.2s
report:
  tables:
    - {title: Time, rows: pipeline, columns: input, values: [seconds]}
