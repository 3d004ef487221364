# The figures that lzloom aims at, under the name of the experiment that measures them.
#
# An entry bounds some measures of marks.py, for each pipeline in `of` (or else for all of them) on
# each of the `inputs`. Where a variable gives several cases, the last one counts.
#   over    divides by the same measure of that peer.
#   across  divides the case with the last value of that variable by the one with its first.
#   beyond  subtracts them instead.
#   total   is `sum` or `worst`, for one mark on all the inputs.
#   sha256  is the start of the digest of the only data on which the bound makes sense.

levels:
  - {of: fast, over: zstd 1, total: sum, size: 1, speed: 1, decoding speed: 1,
     inputs: &six [english, sources, binary, database, table, records]}
  - {of: default, over: zstd 3, inputs: *six, total: sum, size: 1, speed: 1, decoding speed: 1}
  - {of: high, over: zstd 9, inputs: *six, total: sum, size: 1, speed: 1, decoding speed: 1}
  - {of: fast, over: zstd 1, inputs: *six, total: worst, size: 1.05}
  - {of: default, over: zstd 3, inputs: *six, total: worst, size: 1.05}
  - {of: high, over: zstd 9, inputs: *six, total: worst, size: 1.05}
  - {of: [fast, default], inputs: noise, MB/s: 1000}
strong:
  - {of: ultra, over: zstd 19, inputs: *six, total: sum, size: 1, speed: 1, decoding speed: 1}
  - {of: dense, over: xz 9, inputs: *six, total: sum, size: 1, speed: 1, decoding speed: 1}
  - {of: ultra, over: zstd 19, inputs: *six, total: worst, size: 1.05}
  - {of: dense, over: xz 9, inputs: *six, total: worst, size: 1.05}
  - {of: level2, over: level1, inputs: *six, total: sum, size: 1}
  - {of: level3, over: level2, inputs: *six, total: sum, size: 1}
  - {of: level4, over: level3, inputs: *six, total: sum, size: 1}
  - {of: level5, over: level4, inputs: *six, total: sum, size: 1}
  - {of: level6, over: level5, inputs: *six, total: sum, size: 1}
  - {of: ultra, over: level6, inputs: *six, total: sum, size: 1}
  - {of: dense, over: ultra, inputs: *six, total: sum, size: 1}
  - {of: best, over: dense, inputs: *six, total: worst, size: 1.02}
  - {of: auto, over: level5, inputs: *six, total: worst, size: 1.01}
  - {of: auto, over: xz 9, inputs: table, size: 0.9, speed: 30, decoding speed: 1}
pipelines:
  - {of: lzloom 9, over: bzip3, inputs: english, size: 1, time: 0.75, decoding time: 0.5}
  - {of: lzloom 9, inputs: english, sha256: &gcide 802beb667e1fb666, bytes: 7500000}
  - {of: lzloom lowmem, over: ncompress, inputs: english, size: 1}
small_files:
  - {of: default, over: zstd 3, inputs: [english, sources, table, records], total: sum, size: 1}
  - {of: default, over: zstd 3, inputs: canterbury/*, total: sum, sha256: &canterbury a5cb9a1636258ede, size: 1}
  - {of: best, inputs: canterbury/*, total: sum, sha256: *canterbury, bytes: 441987}
  - {of: [fast, default, best], inputs: noise, percent added: 0.1}
threads:
  - {inputs: copies, across: cores, speed: 1.7, decoding speed: 1.7}
streams:
  - {of: [level1, level2, level3, level4, level5], inputs: copies, MiB either way: 64}
  - {of: lowmem, inputs: copies, MiB either way: 8}
  - {of: &fixed [level1, level3, lowmem, "lzw: {max_phrases: 65536}"], inputs: copies, across: n, time: 15}
  - {of: *fixed, inputs: copies, beyond: n, MiB: 2, MiB to decode: 2}
repetitive:
  - {of: repetitive, over: xz 9, inputs: [genomes, releases, versions], size: 1, speed: 3}
  - {of: long, over: zstd 3 long, inputs: releases, size: 1, speed: 1, decoding speed: 1}
versions:
  - {of: lz78u, over: lz78, inputs: [two versions, versions], size: 1}
  - {of: seekable, over: xz 9, inputs: versions, size: 2.5}

floats:
  - {of: numbers with the dtype, over: pcodec, inputs: floats, size: 1, speed: 0.5}
  - {of: [numbers with the shape, numbers], over: pcodec, inputs: floats, size: 0.97}
  - {of: auto, over: high, inputs: floats, size: 1.01}
genomes:
  - {of: fasta with repetitive, over: xz 9, inputs: genomes, size: 0.8}
  - {of: fasta, inputs: genomes, bits a byte: 1.96}  # two for each base, in lines of 50 or more
  - {of: auto, over: high, inputs: genomes, size: 1.01}
programs:
  - {of: x86 and dense, over: xz 9 with x86, inputs: binary, size: 1}

lz78:
  - {of: [lz78, lzw], over: ncompress, inputs: english, decoding speed: 3}
  - {of: [lz78, lzw], over: ncompress, inputs: &others [sources, dna, fib, versions], decoding speed: 1}
  - {of: lz78, over: baseline lz78, inputs: english, speed: 6}
  - {of: lzw, over: baseline lzw, inputs: english, speed: 6}
  - {of: lz78, over: baseline lz78, inputs: *others, total: worst, speed: 1}
  - {of: lzw, over: baseline lzw, inputs: *others, total: worst, speed: 1}
tries:
  - {of: lz78 on hash, over: baseline hash, inputs: english, time: 1.15}
  - {of: lz78 on binary, over: baseline binary, inputs: english, time: 1.15}
  - {of: lz78 on ternary, over: baseline ternary, inputs: english, time: 1.15}
  - {of: compact78, over: baseline hash, inputs: english, time: 3}
  - {of: bonsai, over: baseline hash, inputs: english, time: 1.5}
  - {of: bonsai, over: lz78 on lookahead, inputs: english, size: 1.45}
  - {of: lz_trie, over: lz78 on lookahead, inputs: english, size: 1.15}
  - {of: lz78 on lookahead, inputs: english, sha256: *gcide, MiB: 190}
  - {of: compact78, inputs: english, sha256: *gcide, MiB: 28}
  - {of: bonsai, inputs: english, sha256: *gcide, MiB either way: 18}
trie_growth:
  - {inputs: english, across: n, memory: 10}
trie_parsers:
  - {of: [lzd, lzmw], over: baseline, inputs: english, time: 1}
  - {of: [fp78, fpa78], over: baseline, inputs: english, time: 3}
plugin: []

sorting:
  - {of: induced, over: divsufsort, inputs: &real [english, sources, genomes, releases], time: 0.6}
  - {of: induced, over: divsufsort, inputs: fib, time: 0.3}
  - {of: induced, inputs: *real, total: worst, extra bytes a byte: 4.2}
  - {of: [lz77, lexparse], over: divsufsort, inputs: *real, time: 0.9}
  - {of: lz77, inputs: english, extra bytes a byte: 12}
  - {of: lz77, inputs: fib, across: n, time: 14}
parsers:
  - {of: ["lz77: {overlap: false}", closed, fpw, fpaw, "fpa78: {duplicates: newest}", esp, lfs],
     over: divsufsort, inputs: english, time: 5}
  - {of: lzend, over: divsufsort, inputs: english, time: 10}
  - {of: ["lzhb: {variant: 1, height: 20}", "lzhb: {variant: 2, height: 20}"],
     over: divsufsort, inputs: english, time: 6}
  - {of: &greedy ["lzhb: {variant: 3, height: 20}", "lzhb: {variant: 4, height: 20}"],
     over: divsufsort, inputs: english, time: 15}
  - {of: *greedy, inputs: english, extra bytes a byte: 39}
small_space:
  - {of: &succinct [lz77 on succinct, lz78 on succinct], inputs: [english, dna, sources], extra bytes a byte: 5.2}
  - {of: *succinct, over: divsufsort, inputs: english, time: 20}

indexes:
  - {of: lz78 on cst, inputs: [english, dna, sources], index bytes a byte: 2.7}
  - {of: lz78 on cdawg, inputs: sources, index bytes a byte: 8, bytes a byte to build: 99}
collections:
  - {of: lz78 on cdawg, inputs: fib, index bytes: 16000}
  - {of: lz78 on rlbwt, inputs: fib, index bytes: 256000}
  - {inputs: versions, index bytes a byte: 1}
  - {of: lz78 on cdawg, inputs: versions, bytes a byte to build beyond 4 indexes: 1.5}
  - {of: lz78 on rlbwt, inputs: [versions, fib], bytes a byte to build: 3}
building:
  - {of: building cdawg, over: divsufsort, inputs: versions, time: 5}
  - {of: building cdawg, over: divsufsort, inputs: sources, time: 15}
  - {of: building rlbwt, over: divsufsort, inputs: [versions, fib], time: 4}
substrings:
  - {inputs: sources, across: query_length, time a phrase: 4}
access: []

growth:
  - {inputs: [fib, versions, run], total: worst, across: n, time: 15}
growth_hard:  # random bytes are apart, since they also show where the cache ends
  - {inputs: [stairs, period, strains], total: worst, across: n, time: 15}
  - {inputs: noise, across: n, time: 15}
growth_flexible:
  - {inputs: [dna, stairs, burst], total: worst, across: n, time: 15}
growth_grammars:
  - {inputs: [fib, run, period, stairs], total: worst, across: n, time: 15}
growth_bonsai:
  - {inputs: noise, across: n, time: 15}
growth_cdawg:
  - {inputs: [run, stairs], across: n, time: 15}
