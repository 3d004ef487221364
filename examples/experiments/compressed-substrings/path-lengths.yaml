# Shibata and Köppl, "LZ78 Substring Compression in Compressed Space", figure 4: the number of edges on
# the paths from the CDAWG's root to its sink, as a histogram and summed up.
#
# The paper counts all n paths, and this draws 20,000 of them at random. Its texts have 128 MiB, as only
# the Fibonacci word has here. Without heavy paths, the steps that the index counts are the edges.

task: query
inputs:
  - {label: sources, generate: {python_source: {length: 4MiB}}}
  - {label: random DNA, generate: {random: {length: 4MiB, sigma: 4}}}
  - {label: Fibonacci, generate: {fibonacci: {length: 124MiB}}}
pipelines:
  - {label: LZ78, spec: {lz78: {stabbing: splay}}}
indexes:
  - {label: CDAWG, spec: {cdawg: {heavy_paths: false}}}
queries: {length: 1, count: 20000}
report:
  title: The paths of the CDAWG
  tables:
    - {title: Edges on a path, rows: input, values: [mean_steps]}
  plots:
    - title: Paths by length
      x: steps
      y: share
      series: input
      xlabel: Edges on the path
      ylabel: Share of the paths
      xlim: [0, 60]
    - title: Paths up to a length
      x: steps
      y: cumulative_share
      series: input
      xlabel: Edges on the path
      ylabel: Cumulative share of the paths
      xlim: [0, 60]
