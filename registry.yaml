# The named pipelines, and what fills a slot that a spec leaves open.
# A file of the same form, given with --registry, adds to this one.

pipelines:
  fast:
    about: When time matters most. Smaller than zlib level 1, and faster.
    spec:
      blocks:
        size: 4MiB
        pipeline: [{lzss: {window: 128KiB, min_length: 6, finder: probe, parsing: greedy}}, huffman]
  default:
    about: For everyday use, and when no pipeline is named. Smaller than zlib level 6, and faster.
    spec:
      blocks:
        size: 4MiB
        pipeline: [{lzss: {min_length: 6, finder: {chains: {depth: 4}}}}, huffman]
  best:
    about: The smallest files for text. Slow both ways, with about 300 MB for each thread.
    spec:
      blocks:
        size: 32MiB
        pipeline: [bwt, {arithmetic: {model: mixing}}]
  repetitive:
    about: For collections of versions, with repeats at any distance. Holds the whole input.
    spec:
      - lz77: {min_length: 32}
      - columns: {length: vbyte, source: vbyte}
      - bwt
      - arithmetic: {model: mixing}
  lowmem:
    about: For a few MiB of working memory in both directions, on input of any size.
    spec: [{lzss: {window: 32KiB, min_length: 5, finder: {chains: {depth: 4}}}}, huffman]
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
