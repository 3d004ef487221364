# Arroyuelo and others, "Engineering Practical Lempel-Ziv Tries", figure 14: the size of the classic
# codings of LZ78 and LZW, beside that of the Unix tool `compress`.
#
# lzloom's own writer of that format stands in for the tool. On inputs as short as these, a dictionary
# without a bound has less of an advantage than on the paper's gigabytes.

inputs:
  - {label: sources, generate: {python_source: {length: 16MiB}}}
  - {label: random DNA, generate: {random: {length: 16MiB, sigma: 4}}}
  - {label: versions, generate: {mutated: {length: 16MiB, text: {python_source: {length: 256KiB}}, edits: 64}}}
  - {label: Fibonacci, generate: {fibonacci: {length: 16MiB}}}
pipelines:
  - {label: LZ78, spec: [lz78, bit]}
  - {label: LZW, spec: [lzw, bit]}
  - {label: compress, spec: unix_compress}
store: false
report:
  title: The classic codings
  tables:
    - {title: Size of the coding, rows: input, columns: pipeline, values: [ratio], best: true}
  plots:
    - {title: Size of the coding, x: input, y: ratio, series: pipeline, style: bars}
