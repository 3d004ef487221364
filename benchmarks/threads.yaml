# Two threads beside one.
inputs: [{path: copies, prefix: 40MB}]
pipelines: [level1, level2, level3, level4, level5]
threads: $cores
matrix: {cores: [1, 2]}
in_memory: true
min_time: 0.15s
repeat: 5
report:
  tables:
    - {title: Speed, rows: pipeline, columns: cores, values: [mb_per_second, decode_mb_per_second]}
