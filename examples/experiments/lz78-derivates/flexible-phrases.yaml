# Köppl, "Substring Compression Variations and LZ78-Derivates", table 3: the phrases of the flexible
# parsings FP78 and FPA78, relative to those of LZ78.
#
# The paper's texts are files of the Calgary and Canterbury corpora, from 4 kB to 4.6 MB, and these
# inputs span the same sizes. Of two equal references FPA78 keeps the newer, as the author's program
# does. That program also reads CRLF as LF, so convert such a file first to get the table's count.

task: factorize
inputs:
  - {label: "sources, $length", generate: {python_source: {length: $length}}}
  - {label: "random DNA, 4MiB", generate: {random: {length: 4MiB, sigma: 4}}}
  - {label: "random letters, 4MiB", generate: {random: {length: 4MiB, sigma: 26}}}
pipelines:
  - {label: LZ78, spec: lz78}
  - {label: FP78, spec: fp78}
  - {label: FPA78, spec: {fpa78: {duplicates: newest}}}
matrix:
  length: [4KiB, 32KiB, 256KiB, 4MiB]
report:
  title: Flexible parsing
  tables:
    - {title: Phrases relative to LZ78, rows: input, columns: pipeline, values: [phrases], baseline: LZ78}
    - {title: Phrases, rows: input, columns: pipeline, values: [phrases], best: true}
  plots:
    - {title: Phrases relative to LZ78, x: input, y: phrases, series: pipeline, baseline: LZ78, width: page}
