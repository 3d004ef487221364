# All levels, with the strong ones beside zstd and xz.
inputs: [english, sources, binary, database, table, records]
prefix: 8MiB
pipelines: [level1, level2, level3, level4, level5, level6, ultra, dense, best, auto]
commands:
  - {label: zstd 19, compress: "peers:zstd", decompress: "zstandard:decompress", options: {level: 19}}
  - {label: xz 9, compress: "lzma:compress", decompress: "lzma:decompress", options: {preset: 9}}
in_memory: true
min_time: 0.1s
report:
  tables:
    - {title: Size, rows: input, columns: pipeline, values: [compressed_bytes], total: sum}
    - {title: Time, rows: input, columns: pipeline, values: [seconds, decode_seconds], total: sum}
