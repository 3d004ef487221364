# The named pipelines, and what fills a slot that a spec leaves open.
# A file of the same form, given with --registry, adds to this one.

pipelines:
  fast:
    about: When time matters most. About the size and speed of zstd level 1.
    spec:
      blocks:
        size: 4MiB
        pipeline:
          - lzss: {window: 1MiB, min_length: 4, finder: {hurry: {key: 8}}, parsing: greedy, repeats: true}
          - ans
  default:
    about: For everyday use, and when no pipeline is named. About the size and speed of zstd level 3.
    spec:
      blocks:
        size: 4MiB
        pipeline:
          - lzss: {window: 4MiB, min_length: 4, finder: {double: {}}, parsing: lazy, repeats: true}
          - ans
  high:
    about: Smaller files that read as fast. About the size and speed of zstd level 9.
    spec:
      blocks:
        size: 10MiB
        pipeline:
          - lzss: {window: 10MiB, min_length: 3, finder: {rows: {key: 6, lookahead: 2}}, parsing: lazy, repeats: true}
          - ans
  dense:
    about: Smaller than xz, and faster to read. Compression takes up to 750 MiB for each thread.
    spec:
      blocks:
        size: 64MiB
        pipeline:
          - lzss: {window: 64MiB, min_length: 2, finder: tree, parsing: optimal, repeats: true}
          - adaptive
  ultra:
    about: Slow to write and fast to read, like zstd 19. Writing takes about 300 MiB for each thread.
    spec:
      blocks:
        size: 64MiB
        pipeline:
          - lzss: {window: 16MiB, min_length: 3, repeats: true, parsing: optimal, arrivals: 2,
                   finder: {tree: {hashed: 5}}}
          - ans
  best:
    about: The smallest files. Each thread takes about 800 MiB to write them, and 400 MiB to read them.
    spec:
      blocks:
        size: 64MiB
        pipeline:
          choose:
            sample: 128KiB
            margin: 10
            among:
              - [lzp, bwt, ranks]
              - - lzss: {window: 64MiB, min_length: 2, finder: tree, parsing: optimal, repeats: true}
                - adaptive
  auto:
    about: For data of any sort. It finds the structure of each block, and is `high` where there is none.
    spec:
      blocks:
        size: 10MiB
        pipeline:
          choose:
            by: structure
            sample: 128KiB
            margin: 10
            among:
              - fasta
              - csv
              - numbers
              - fields
              - - x86
                - lzss: {window: 10MiB, min_length: 3, finder: {rows: {key: 6, lookahead: 2}}, parsing: lazy, repeats: true}
                - ans
              - - lzss: {window: 10MiB, min_length: 3, finder: {rows: {key: 6, lookahead: 2}}, parsing: lazy, repeats: true}
                - ans
  long:
    about: For repeats up to 128 MiB apart, at speed. Up to 300 MiB both ways, on input of any size.
    spec:
      - lzss:
          window: 128MiB
          finder: {long_range: {finder: double}}
          parsing: greedy
          repeats: true
      - ans
  repetitive:
    about: For collections of versions or genomes, with repeats up to 2 GiB apart. Holds the whole input.
    spec:
      - sequenced: {parser: {lz77: {min_length: 32}}, follow: true, stretch: 96}
      - columns: {literals: vbyte, length: vbyte, source: vbyte}
      - bwt
      - arithmetic: {model: mixing}
  small:
    about: For small records, each by itself, in a `Codec` and with a reference from `train`.
    spec: [{lzss: {window: 1MiB, min_length: 4, finder: rewinding, parsing: lazy, repeats: true}}, trained]
  patch:
    about: For a new version of a file, with the old one as the reference. Up to 750 MiB, and twice the reference.
    spec:
      - lzss: {window: 64MiB, min_length: 2, repeats: true, parsing: optimal, enough: 384,
               finder: {long_range: {near: 64MiB, finder: tree}}}
      - adaptive
  lowmem:
    about: For a few MiB of working memory in both directions, on input of any size.
    spec: [{lzss: {window: 32KiB, min_length: 5, finder: {chains: {depth: 4}}, repeats: true}}, ans]
  compact78:
    about: LZ78 with the classic coding, on the smallest trie.
    spec: {lz78: {trie: {hash: {table: split}}}}
  seekable:
    about: For reading ranges of a highly repetitive file without unpacking it.
    spec: addressable

  level1:
    about: The same as `fast`.
    spec: fast
  level2:
    about: One probe for each position, with lazy parsing.
    spec:
      blocks:
        size: 4MiB
        pipeline:
          - lzss: {window: 4MiB, min_length: 4, finder: {hurry: {key: 7, bits: 16}}, parsing: lazy, repeats: true}
          - ans
  level3:
    about: The same as `default`.
    spec: default
  level4:
    about: Lazy parsing over small rows of candidates.
    spec:
      blocks:
        size: 4MiB
        pipeline:
          - lzss: {window: 4MiB, min_length: 3, finder: {rows: {key: 6, bits: 18}}, parsing: lazy, repeats: true}
          - ans
  level5:
    about: The same as `high`.
    spec: high
  level6:
    about: Optimal parsing with a shallow search, in about 100 MiB for each thread.
    spec:
      blocks:
        size: 16MiB
        pipeline:
          - lzss: {window: 8MiB, min_length: 4, repeats: true, parsing: optimal, enough: 32,
                   finder: {tree: {depth: 6, hashed: 5, compared: 32}}}
          - ans
  level7:
    about: The same as `ultra`.
    spec: ultra
  level8:
    about: The same as `dense`.
    spec: dense
  level9:
    about: The same as `best`.
    spec: best

defaults:
  encoder: bit
  hasher: multiplicative
  index: suffix_array
  stabbing: btree
  table: linear
  trie: lookahead
