# Bannai and others, "Height-Bounded Lempel-Ziv Encodings", figure 4: the number of phrases against
# the bound on the height. As there, each phrase ends with a literal, and `pick: lowest` is "greedier".
#
# The last point has no bound, and the table gives the height that its parse reaches. The paper's texts
# are real collections, and far longer. These are copies with random edits.

task: factorize
inputs:
  - {label: versions, generate: {mutated: {length: 4MiB, text: {python_source: {length: 32KiB}}, edits: 16}}}
  - {label: genomes, generate: {mutated: {length: 4MiB, size: 64KiB, sigma: 4, edits: 64}}}
pipelines:
  - {label: LZHB$variant, spec: {lzhb: {variant: $variant, height: $height, append: true}}}
  - label: greedier LZHB$variant
    spec: {lzhb: {variant: $variant, height: $height, append: true, pick: lowest}}
matrix:
  variant: [3, 4]
  height: [8, 12, 16, 24, 32, 48, null]
report:
  title: Phrases under a bound on the height
  tables:
    - {title: Phrases, rows: [input, height], columns: pipeline, values: [phrases, max_height]}
  plots:
    - title: Phrases
      x: height
      y: phrases
      series: pipeline
      panels: input
      style: lines
      log: [y]
      xlabel: Bound on the height
    - title: Phrases relative to LZHB3
      x: height
      y: phrases
      series: pipeline
      panels: input
      style: lines
      baseline: LZHB3
      xlabel: Bound on the height
