# A program beside xz with its own filter for x86.
inputs: [binary]
pipelines:
  - {label: x86 and dense, spec: [x86, dense]}
commands:
  - {label: xz 9 with x86, compress: "peers:xz_x86", decompress: "lzma:decompress"}
in_memory: true
