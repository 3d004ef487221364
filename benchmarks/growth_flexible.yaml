# Time of the flexible parsers for ten times the input.
inputs: [dna, stairs, {path: burst$n, label: burst}]
prefix: $n
task: factorize
pipelines: [fp78, fpa78, fpw, fpaw, fp78: {aho_corasick: true}]
matrix:
  n: [400KB, 4MB]
min_time: 0.2s
report:
  tables:
    - {title: Time, rows: pipeline, columns: input, values: [seconds]}
