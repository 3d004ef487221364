# Pipelines whose memory is fixed, from file to file.
inputs: [copies]
prefix: $n
pipelines: [level1, level2, level3, level4, level5, lowmem, "lzw: {max_phrases: 65536}"]
matrix: {n: [16MB, 160MB]}
report:
  tables:
    - {title: Memory, rows: pipeline, columns: n, values: [memory_bytes, decode_memory_bytes]}
