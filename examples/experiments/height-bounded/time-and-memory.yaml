# Bannai and others, "Height-Bounded Lempel-Ziv Encodings", figures 2 and 3: time and memory against
# the bound on the height, on the online suffix tree and on the suffix array ("SA").
#
# The setting is that of phrases.yaml, with one of its inputs. BAT-LZ is left out. Memory is what the
# parser takes beyond the text, where the paper has that of the whole process.

task: factorize
inputs:
  - {label: versions, generate: {mutated: {length: 4MiB, text: {python_source: {length: 32KiB}}, edits: 16}}}
pipelines:
  - label: LZHB$variant
    spec: {lzhb: {variant: $variant, height: $height, append: true, engine: online}}
  - label: LZHB${variant}SA
    spec: {lzhb: {variant: $variant, height: $height, append: true, engine: suffix_array}}
  - label: greedier LZHB$variant
    spec: {lzhb: {variant: $variant, height: $height, append: true, engine: online, pick: lowest}}
  - label: greedier LZHB${variant}SA
    spec: {lzhb: {variant: $variant, height: $height, append: true, engine: suffix_array, pick: lowest}}
matrix:
  variant: [3, 4]
  height: [8, 24, 48, null]
repeat: 3
report:
  title: Time and memory under a bound on the height
  tables:
    - {title: Time and memory, rows: [input, pipeline], columns: height, values: [seconds, memory_per_byte]}
  plots:
    - {title: Time, x: height, xlabel: Bound on the height, y: seconds, series: pipeline, panels: input, style: lines, ylim: [0, null]}
    - {title: Memory, x: height, xlabel: Bound on the height, y: memory_per_byte, series: pipeline, panels: input, style: lines, ylim: [0, null]}
