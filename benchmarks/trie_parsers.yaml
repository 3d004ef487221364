# The other parsers on tries. The baseline is their peer, if there is one.
inputs: [english]
task: factorize
pipelines: [lzd, lzmw, fp78, fpa78]
commands:
  - {label: baseline, compress: "peers:baseline", options: {parser: lz78, trie: hash}}
