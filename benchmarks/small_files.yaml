# Small files, each on its own, and bytes that nothing makes smaller.
inputs:
  - {path: english, prefix: 150KB}
  - {path: sources, prefix: 20KB}
  - {path: table, prefix: 400KB}
  - {path: records, prefix: 100KB}
  - {path: noise, prefix: 5MB}
  - canterbury/*
pipelines: [fast, default, best]
commands:
  - {label: zstd 3, compress: "peers:zstd", decompress: "zstandard:decompress", options: {level: 3}}
in_memory: true
report:
  tables:
    - {title: Size, rows: input, columns: pipeline, values: [compressed_bytes]}
