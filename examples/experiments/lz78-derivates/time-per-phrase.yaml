# Köppl, "Substring Compression Variations and LZ78-Derivates", table 4: the time for a phrase of LZ78
# on a ternary trie, and on a compressed suffix tree ("cics").
#
# As there, the time leaves out the building of the tree: see kept_tree.py. The tree is `cst`, not that
# of SDSL, and the words are shorter than the paper's.

task: factorize
plugins: [kept_tree.py]
inputs:
  - {label: sources, generate: {python_source: {length: 2MiB}}}
  - {label: random DNA, generate: {random: {length: 2MiB, sigma: 4}}}
  - {label: versions, generate: {mutated: {length: 2MiB, text: {python_source: {length: 32KiB}}, edits: 16}}}
  - {label: Fibonacci, generate: {fibonacci: {length: 2MiB}}}
  - {label: run-rich, generate: {run_rich: {length: 2MiB}}}
  - {label: Thue-Morse, generate: {thue_morse: {length: 2MiB}}}
pipelines:
  - {label: ternary, spec: {lz78: {trie: ternary}}}
  - {label: cics, spec: {lz78: {index: kept_tree}}}
repeat: 3
report:
  title: LZ78 on a trie and on a compressed suffix tree
  tables:
    - {title: Time of a phrase, rows: input, columns: pipeline, values: [seconds_per_phrase], best: true}
    - {title: Phrases, rows: input, columns: pipeline, values: [phrases]}
  plots:
    - {title: Time of a phrase, x: input, y: seconds_per_phrase, series: pipeline, style: bars, log: [y]}
