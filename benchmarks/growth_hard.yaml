# Time for ten times an input that is made to hurt a parser.
inputs: [stairs, period, strains, noise]
prefix: $n
task: factorize
pipelines: [lz77, lz77: {overlap: false}, lz77: {index: suffix_tree},
            lzend, closed, lzd, lzmw, lcpcomp, repair,
            lzhb: {variant: 1, height: 8}, lzhb: {variant: 2, height: 8}, lzhb: {height: 4, pick: lowest},
            lzhb: {engine: online}, lzhb: {engine: online, height: 4, pick: lowest}]
matrix:
  n: [400KB, 4MB]
min_time: 0.2s
report:
  tables:
    - {title: Time, rows: pipeline, columns: input, values: [seconds]}
