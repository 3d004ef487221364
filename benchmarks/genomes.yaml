# Related genomes beside xz.
inputs: [genomes]
pipelines:
  - {label: fasta with repetitive, spec: {fasta: {streams: {bases: repetitive}}}}
  - fasta
  - auto
  - high
commands:
  - {label: xz 9, compress: "lzma:compress", decompress: "lzma:decompress", options: {preset: 9}}
in_memory: true
