# Every parser, in sorts.
inputs: [{path: english, prefix: 4MiB}]
task: factorize
pipelines: [$parser]
commands:
  - {label: divsufsort, compress: "pydivsufsort:divsufsort"}
matrix:
  parser: [lz77, lexparse, lz77: {overlap: false}, closed, lzd, lzmw, lzend, lz78u, esp, lfs,
           fp78, fpa78, fpa78: {duplicates: newest}, fpw, fpaw,
           lz77: {index: suffix_tree}, lz78: {index: suffix_tree}, lz78: {index: cst},
           lz77: {index: succinct}, lz78: {index: succinct},
           lzhb: {variant: 1, height: 20}, lzhb: {variant: 2, height: 20},
           lzhb: {variant: 3, height: 20}, lzhb: {variant: 4, height: 20}, lzhb: {height: 5},
           lzhb: {height: 20, pick: lowest}, lzhb: {height: 20, engine: online}]
min_time: 1s
report:
  tables:
    - {title: Sorts, rows: pipeline, values: [seconds], baseline: divsufsort}
    - {title: Phrases and memory, rows: pipeline, values: [phrases, memory_per_byte]}
