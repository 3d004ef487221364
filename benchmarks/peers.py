"""The peers that take more than a call with keyword arguments."""

from __future__ import annotations

import lzma
import shlex
import subprocess
import tempfile

import numpy as np
import zstandard
from pcodec import ChunkConfig, standalone


def zstd(text: bytes, level: int, **options: int) -> bytes:
    """With a checksum, as lzloom's files have."""
    parameters = zstandard.ZstdCompressionParameters.from_level(
        level, source_size=len(text), write_checksum=True, **options
    )
    return zstandard.ZstdCompressor(compression_params=parameters).compress(text)


def xz_x86(text: bytes) -> bytes:
    filters = [{"id": lzma.FILTER_X86}, {"id": lzma.FILTER_LZMA2, "preset": 9}]
    return lzma.compress(text, filters=filters)


def pcodec(text: bytes, dtype: str) -> bytes:
    return standalone.simple_compress(np.frombuffer(text, dtype), ChunkConfig())


def from_pcodec(blob: bytes) -> bytes:
    return standalone.simple_decompress(blob).tobytes()


def baseline(text: bytes, command: str, parser: str, trie: str) -> bytes:
    """Only its time counts. run.py supplies the command."""
    words = shlex.split(command.replace("{parser}", parser).replace("{trie}", trie))
    with tempfile.NamedTemporaryFile() as file:
        file.write(text)
        file.flush()
        return subprocess.check_output([file.name if word == "FILE" else word for word in words])
