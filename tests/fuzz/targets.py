"""The readers that are fuzzed. The slow ones get few cases."""

from collections.abc import Callable
from typing import NamedTuple

from fuzz import (
    compressed,
    copies,
    documents,
    indexes,
    phrases,
    records,
    references,
    splitters,
    wide,
)


class Target(NamedTuple):
    """`read` makes one input and reads it. It may return, or raise an `lzloom.Error`."""

    read: Callable
    share: int = 1
    is_guarded: bool = False  # whether its kernels ship with bounds checks, and so may meet one
    is_forging: bool = True  # whether its inputs are changed behind right checksums


TARGETS = {
    "lzl-damaged": Target(compressed.damaged, 40, is_forging=False),
    "lzl-run": Target(compressed.forged_run, 260),
    "lzl-phrases": Target(phrases.forged_phrases, 100),
    "lzl-header": Target(compressed.forged_header, 50),
    "lzl-flushed": Target(compressed.flushed_file, 20, is_forging=False),
    "lzl-copies": Target(copies.at_the_end, 40, is_forging=False),
    "lzl-ranges": Target(compressed.forged_ranges, 40),
    "lzl-explained": Target(compressed.explained, 10, is_forging=False),
    "lzl-wide": Target(wide.forged, 25),
    "split-streams": Target(splitters.forged_streams, 100),
    "split-layout": Target(splitters.forged_layout, 20),
    "referring": Target(references.forged_file, 50),
    "reference": Target(references.forged_reference, 20),
    "records": Target(records.forged, 80),
    "records-trained": Target(records.forged_training, 10),
    "Z": Target(compressed.unix, 25),
    "index-damaged": Target(indexes.damaged, 10, is_forging=False),
    "index-arrays": Target(indexes.forged_arrays, 60, is_guarded=True),
    "index-header": Target(indexes.forged_header, 10, is_guarded=True),
    "spec-text": Target(documents.spec_text, 10),
    "spec-data": Target(documents.spec_data, 14),
    "registry": Target(documents.registry_file, 2),
    "experiment": Target(documents.experiment_file, 2),
    "results": Target(documents.results, 2),
}
