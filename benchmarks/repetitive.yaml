# Collections whose repeats are far apart.
inputs: [genomes, releases, versions]
pipelines: [repetitive, long]
commands:
  - {label: zstd 3 long, compress: "peers:zstd", decompress: "zstandard:decompress", options: {level: 3, window_log: 27, enable_ldm: true}}
  - {label: xz 9, compress: "lzma:compress", decompress: "lzma:decompress", options: {preset: 9}}
in_memory: true
min_time: 0.5s
