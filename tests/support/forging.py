"""Files whose checksums are right, whatever they hold."""

import json
import struct
import zlib

from lzloom._container.frames import Kind


def forge(description, frames, text, version=1, extra_length=0, size=None):
    """A member with this description and these frames, and a trailer for `text`."""
    if not isinstance(description, bytes):
        description = json.dumps(description).encode()
    blob = b"\x89LZL" + struct.pack("<BH", version, len(description)) + description
    seed = zlib.crc32(blob)
    blob += struct.pack("<I", seed)
    length = len(blob) + sum(len(payload) + 8 for _, payload in frames) + 28 + extra_length
    size = len(text) if size is None else size
    trailer = Kind.TRAILER, struct.pack("<QQI", size, length, zlib.crc32(text))
    for number, (kind, payload) in enumerate([*frames, trailer]):
        frame = struct.pack("<I", len(payload) << 8 | kind) + payload
        blob += frame + struct.pack("<I", zlib.crc32(frame, (seed + number) % 2**32))
    return blob


def pieces(member):
    """The header and the frames of a valid member, each with its checksum."""
    start, end, found = 0, 11 + int.from_bytes(member[5:7], "little"), []
    while start < len(member):
        found.append(member[start:end])
        start, end = end, end + 8 + int.from_bytes(member[end + 1 : end + 4], "little")
    return found
