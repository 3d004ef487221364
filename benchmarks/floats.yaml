# A grid of numbers beside pcodec.
inputs: [floats]
pipelines:
  - {label: numbers with the dtype, spec: {numbers: {dtype: "<f4"}}}
  - {label: numbers with the shape, spec: {numbers: {dtype: "<f4", shape: [721, 1440]}}}
  - numbers
  - auto
  - high
commands:
  - {label: pcodec, compress: "peers:pcodec", decompress: "peers:from_pcodec", options: {dtype: "<f4"}}
in_memory: true
repeat: 3
