# The quick levels beside zstd, on whole inputs.
inputs: [english, sources, binary, database, table, records, noise, further/*]
pipelines: [fast, default, high]
commands:
  - {label: zstd $level, compress: "peers:zstd", decompress: "zstandard:decompress", options: {level: $level}}
matrix: {level: [1, 3, 9]}
in_memory: true
min_time: 0.15s
repeat: 5
report:
  tables:
    - {title: Size, rows: input, columns: pipeline, values: [compressed_bytes]}
    - {title: Speed, rows: input, columns: pipeline, values: [mb_per_second, decode_mb_per_second]}
