# Suffix sorting and its two quickest users. As functions, these keep their phrases.
inputs: [english, sources, genomes, releases, {path: fib, prefix: $n}]
prefix: 16MiB
task: factorize
commands:
  - {label: divsufsort, compress: "pydivsufsort:divsufsort"}
  - {label: induced, compress: "lzloom.toolkit:sort_suffixes"}
  - {label: $parser, compress: "lzloom:factorize", options: {spec: $parser}}
matrix: {parser: [lz77, lexparse], n: [3200KB, 32MB]}
repeat: 3
report:
  tables:
    - {title: Sorts, rows: pipeline, columns: input, values: [seconds], baseline: divsufsort}
    - {title: Memory, rows: pipeline, columns: input, values: [memory_per_byte]}
