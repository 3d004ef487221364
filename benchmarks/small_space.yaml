# The parsers on trees in parentheses. As functions, they keep their phrases.
inputs: [{path: english, prefix: 5MB}, {path: dna, prefix: 5MB}, {path: sources, prefix: 5MB}]
task: factorize
commands:
  - {label: divsufsort, compress: "pydivsufsort:divsufsort"}
  - label: $parser on succinct
    compress: "lzloom:factorize"
    options: {spec: "${parser}: {index: {succinct: {epsilon: 0.25}}}"}
matrix: {parser: [lz77, lz78]}
report:
  tables:
    - {title: Small space, rows: pipeline, columns: input, values: [memory_per_byte, seconds]}
