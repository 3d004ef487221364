# The named pipelines, and what fills a slot that a spec leaves open.
# A file of the same form, given with --registry, adds to this one.

pipelines:
  default:
    about: LZW on the fastest trie. Used when no pipeline is named.
    spec: lzw
  compact78:
    about: LZ78 with the classic coding, on the smallest trie.
    spec: {lz78: {trie: tiered}}

defaults:
  encoder: bit
  index: suffix_array
  stabbing: btree
  table: linear
  trie: lookahead
