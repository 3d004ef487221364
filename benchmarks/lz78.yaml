# LZ78 and LZW beside ncompress, and beside the baseline if there is one.
inputs: [english, sources, dna, fib, versions]
pipelines: [lz78, lzw]
commands:
  - {label: ncompress, compress: "ncompress:compress", decompress: "ncompress:decompress"}
  - {label: baseline $parser, compress: "peers:baseline", options: {parser: $parser, trie: hash}}
matrix: {parser: [lz78, lzw]}
in_memory: true
repeat: 3
report:
  tables:
    - {title: Speed, rows: input, columns: pipeline, values: [mb_per_second, decode_mb_per_second]}
