# The named pipelines, and what fills a slot that a spec leaves open.
# A file of the same form, given with --registry, adds to this one.

pipelines:
  default:
    about: LZW on the fastest trie. Used when no pipeline is named.
    spec: lzw
  compact78:
    about: LZ78 with the classic coding, on the smallest trie.
    spec: {lz78: {trie: {hash: {table: split}}}}
  seekable:
    about: For reading ranges of a highly repetitive file without unpacking it.
    spec: addressable

defaults:
  encoder: bit
  index: suffix_array
  stabbing: btree
  table: linear
  trie: lookahead
