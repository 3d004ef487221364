"""The codec `lzloom` of Zarr's format 3."""

from __future__ import annotations

import asyncio
import dataclasses
from typing import Any, Self

from zarr.abc.codec import BytesBytesCodec

from lzloom._api import compress, decompress
from lzloom._codecs.pipelines import as_text


@dataclasses.dataclass(frozen=True)
class LzloomCodec(BytesBytesCodec):
    """Makes each chunk an `.lzl` file."""

    is_fixed_size = False

    pipeline: Any = "default"

    def __post_init__(self) -> None:
        object.__setattr__(self, "pipeline", as_text(self.pipeline))

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> Self:
        """The codec of an array's metadata."""
        return cls(**data.get("configuration", {}))

    def to_dict(self) -> dict[str, Any]:
        """Its entry in an array's metadata."""
        return {"name": "lzloom", "configuration": {"pipeline": self.pipeline}}

    def compute_encoded_size(self, _input_byte_length: int, _chunk_spec: Any) -> int:
        """Zarr's way to say that the size is not known beforehand."""
        raise NotImplementedError

    async def _encode_single(self, chunk: Any, spec: Any) -> Any:
        blob = await asyncio.to_thread(compress, chunk.as_numpy_array(), self.pipeline)
        return spec.prototype.buffer.from_bytes(blob)

    async def _decode_single(self, chunk: Any, spec: Any) -> Any:
        data = await asyncio.to_thread(decompress, chunk.as_numpy_array())
        return spec.prototype.buffer.from_bytes(data)
