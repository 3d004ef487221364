# Building the compressed indexes, in sorts.
inputs: [versions, fib, {path: sources, prefix: 4MiB}]
task: factorize
commands:
  - {label: divsufsort, compress: "pydivsufsort:divsufsort"}
  - {label: building $kind, compress: "lzloom:build_index", options: {spec: $kind}}
matrix: {kind: [cdawg, rlbwt]}
report:
  tables:
    - {title: Sorts, rows: input, columns: pipeline, values: [seconds], baseline: divsufsort}
