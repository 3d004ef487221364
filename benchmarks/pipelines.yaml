# The general comparison: the named pipelines beside every peer.
inputs: [english, further/*]
pipelines: [fast, default, high, ultra, dense, best, lowmem]
commands:
  - {label: zstd $zstd, compress: "peers:zstd", decompress: "zstandard:decompress", options: {level: $zstd}}
  - label: libdeflate $deflate
    compress: "deflate:gzip_compress"
    decompress: "deflate:gzip_decompress"
    options: {compresslevel: $deflate}
  - label: lz4
    compress: "lz4.frame:compress"
    decompress: "lz4.frame:decompress"
    options: {content_checksum: true}
  - {label: zlib 6, compress: "zlib:compress", decompress: "zlib:decompress"}
  - {label: xz 9, compress: "lzma:compress", decompress: "lzma:decompress", options: {preset: 9}}
  - {label: bzip3, compress: "bz3:compress", decompress: "bz3:decompress", options: {block_size: 67108864}}
  - {label: ncompress, compress: "ncompress:compress", decompress: "ncompress:decompress"}
matrix: {zstd: [1, 3, 9, 19], deflate: [1, 6]}
in_memory: true
min_time: 1s
report:
  tables:
    - {title: Named pipelines, rows: [input, pipeline], values: [compressed_bytes, mb_per_second, decode_mb_per_second]}
  plots:
    - {title: Pipelines, x: mb_per_second, y: ratio, series: pipeline, panels: input, log: x}
