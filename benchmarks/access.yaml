# Reading 100 bytes of a file that is open, by the height of its parse.
inputs: [versions]
prefix: 8MiB
task: query
pipelines:
  - {label: lzend, spec: {addressable: {parser: lzend}}}
  - label: lzhb $height
    spec: {addressable: {parser: {lzhb: {height: $height, pick: lowest, append: true}}}}
matrix: {height: [6, 12, 24, 48, 96]}
queries: {length: 100, count: 1000}
repeat: 3
report:
  tables:
    - {title: Random access, rows: pipeline, values: [phrases, compressed_bytes, seconds]}
  plots:
    - {title: Size by height, x: height, y: compressed_bytes, series: pipeline, style: lines, log: [x, y]}
    - {title: Reading by height, x: height, y: seconds, series: pipeline, style: lines, log: x}
