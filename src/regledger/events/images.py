"""Checks a logo before it is recorded, since every later document must be able to show it."""

import base64
import binascii
import struct

from regledger.errors import BadValue

MAX_BYTES = 300_000
MAX_PIXELS = 4000
_PNG = b"\x89PNG\r\n\x1a\n"
# The markers of a JPEG file's frame, which states its size.
_FRAMES = (0xC0, 0xC1, 0xC2)


def read_image(value: object) -> str:
    """Reads a PNG or JPEG file in base 64."""
    if not isinstance(value, str) or len(value) > 2 * MAX_BYTES:
        raise BadValue("must be a file of at most {most} kB, in base 64", most=MAX_BYTES // 1000)
    try:
        content = base64.b64decode(value, validate=True)
        size = _size_of(content)
    except (binascii.Error, struct.error, ValueError):
        size = None
    if not size:
        raise BadValue("is neither a PNG nor a JPEG file")
    if len(content) > MAX_BYTES or not 0 < min(size) <= max(size) <= MAX_PIXELS:
        raise BadValue(
            "is larger than {most} kB or {pixels:,} pixels",
            most=MAX_BYTES // 1000,
            pixels=MAX_PIXELS,
        )
    return value


def _size_of(content: bytes) -> tuple[int, ...] | None:
    if content.startswith(_PNG):
        return struct.unpack_from(">II", content, len(_PNG) + 8)
    if not content.startswith(b"\xff\xd8"):
        return None
    place = 2
    while True:
        start, marker, length = struct.unpack_from(">BBH", content, place)
        if start != 0xFF:
            return None
        if marker in _FRAMES:
            return struct.unpack_from(">HH", content, place + 5)
        place += 2 + length
