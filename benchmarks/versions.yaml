# What structure costs in size: the labels of lz78u, and the bounded height of seekable.
inputs:
  - {path: versions, prefix: 1MiB, label: two versions}
  - versions
pipelines: [lz78, lz78u, seekable]
commands:
  - {label: xz 9, compress: "lzma:compress", decompress: "lzma:decompress", options: {preset: 9}}
in_memory: true
