# The tutorial's compiled trie beside the built-in of the same structure.
inputs: [{path: english, prefix: 8MB}]
plugins: [../examples/tries/compiled.py]
task: factorize
pipelines:
  - {label: $parser on $trie, spec: {$parser: {trie: $trie}}}
matrix: {parser: [lz78, lzw], trie: [ternary, compiled_tst]}
repeat: 5
report:
  tables:
    - {title: Time, rows: parser, columns: trie, values: [seconds]}
