# The general comparison: the levels beside every peer.
inputs: [english, further/*]
pipelines: [{label: lzloom $level, spec: level$level}, {label: lzloom lowmem, spec: lowmem}]
commands:
  - {label: zstd $level, compress: "peers:zstd", decompress: "zstandard:decompress", options: {level: $level}}
  - {label: zstd 19, compress: "peers:zstd", decompress: "zstandard:decompress", options: {level: 19}}
  - label: libdeflate $level
    compress: "deflate:gzip_compress"
    decompress: "deflate:gzip_decompress"
    options: {compresslevel: $level}
  - label: lz4
    compress: "lz4.frame:compress"
    decompress: "lz4.frame:decompress"
    options: {content_checksum: true}
  - {label: zlib 6, compress: "zlib:compress", decompress: "zlib:decompress"}
  - {label: xz 9, compress: "lzma:compress", decompress: "lzma:decompress", options: {preset: 9}}
  - {label: bzip3, compress: "bz3:compress", decompress: "bz3:decompress", options: {block_size: 67108864}}
  - {label: ncompress, compress: "ncompress:compress", decompress: "ncompress:decompress"}
matrix: {level: [1, 2, 3, 4, 5, 6, 7, 8, 9]}
in_memory: true
repeat: 3
min_time: 0.15s
report:
  tables:
    - {title: Levels, rows: [input, pipeline], values: [compressed_bytes, mb_per_second, decode_mb_per_second]}
  plots:
    - {title: Levels, x: mb_per_second, y: ratio, series: pipeline, along: level, panels: input, log: x,
       width: page, xlabel: Speed of compression (MB/s)}
