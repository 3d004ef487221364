# Time and memory of every trie, from file to file.
inputs: [english]
prefix: 8MiB
pipelines:
  - {label: lz78 on $trie, spec: {lz78: {trie: $trie}}}
  - {label: lz78 on hash with $table, spec: {lz78: {trie: {hash: {table: $table}}}}}
  - label: lz78 on hash with compact $layout $displacement
    spec: {lz78: {trie: {hash: {table: {compact: {layout: $layout, displacement: $displacement}}}}}}
  - compact78
  - bonsai
  - lz_trie
commands:
  - {label: baseline $own, compress: "peers:baseline", options: {parser: lz78, trie: $own}}
matrix:
  trie: [lookahead, hash, binary, binary: {order: mtf}, binary: {order: sorted}, binary: {split: true},
         ternary, rolling, rolling: {bits: 128}, jump, tiered, dict]
  table: [linear: {growth: hint}, chaining, bucket, group, split: {by: key_value}]
  layout: [plain, sparse]
  displacement: [array, cleary, elias, layered2, layered3]
  own: [hash, binary, ternary]
report:
  tables:
    - {title: Tries, rows: pipeline, values: [seconds, memory_bytes, decode_memory_bytes, compressed_bytes]}
