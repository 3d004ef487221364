# Bannai and others, "Height-Bounded Lempel-Ziv Encodings": phrases (figure 4), time (figure 2) and
# memory (figure 3) against the bound on the height. `pick: lowest` is the paper's "greedier".
#
# These are its suffix array versions; add `engine: online` for those on a suffix tree. BAT-LZ is
# left out, and the heights double where the paper's rise in equal steps.

task: factorize
inputs:
  - {label: genomes, generate: {mutated: {length: 512KiB, size: 4KiB, sigma: 4, edits: 8}}}
  - {label: versions, generate: {mutated: {length: 512KiB, size: 8KiB, sigma: 26}}}
pipelines:
  - {label: LZHB$variant, spec: {lzhb: {variant: $variant, height: $height}}}
  - {label: greedier LZHB$variant, spec: {lzhb: {variant: $variant, height: $height, pick: lowest}}}
matrix:
  variant: [3, 4]
  height: [8, 16, 32, 64]
report:
  title: Height-Bounded Lempel-Ziv Encodings
  tables:
    - {title: Phrases, rows: [input, height], columns: pipeline, values: [phrases]}
  plots:
    - {title: Phrases, x: height, y: phrases, series: pipeline, panels: input, log: [y], style: lines}
    - {title: Time, x: height, y: seconds, series: pipeline, panels: input, style: lines}
    - {title: Memory, x: height, y: memory_per_byte, series: pipeline, panels: input, style: lines}
