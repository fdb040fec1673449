"""Takes the workbook out of the compound file that an XLS is. Calamine keeps it to itself."""

import struct

_LAST_SECTOR = 0xFFFFFFFA
_ENTRY_BYTES, _SMALL_SECTOR_BYTES = 128, 64


def workbook_stream(content: bytes) -> bytes:
    size = 1 << int.from_bytes(content[30:32], "little")
    directory, _, small_below, small_table, _, more, _ = struct.unpack_from("<7I", content, 48)
    sectors = content[size:]
    index = _numbers(content[76:512])
    for _sector in range(len(content) // size):
        if more >= _LAST_SECTOR or not (
            block := _numbers(sectors[more * size : (more + 1) * size])
        ):
            break
        index, more = index + block[:-1], block[-1]
    table = _numbers(b"".join(sectors[at * size : (at + 1) * size] for at in index))
    entries = _chain(sectors, size, table, directory)
    streams: dict[str, tuple[int, ...]] = {}
    for at in range(0, len(entries) - _ENTRY_BYTES + 1, _ENTRY_BYTES):
        name = entries[at : at + 64].decode("utf-16-le", "ignore").partition("\0")[0]
        streams.setdefault(name.lower(), struct.unpack_from("<II", entries, at + 116))
    start, length = streams.get("workbook") or streams["book"]
    if length >= small_below:
        return _chain(sectors, size, table, start)[:length]
    small = _chain(sectors, size, table, next(iter(streams.values()))[0])
    links = _numbers(_chain(sectors, size, table, small_table))
    return _chain(small, _SMALL_SECTOR_BYTES, links, start)[:length]


def _numbers(data: bytes) -> list[int]:
    return list(struct.unpack_from(f"<{len(data) // 4}I", data))


def _chain(sectors: bytes, size: int, links: list[int], at: int) -> bytes:
    parts: list[bytes] = []
    while at < len(links) and len(parts) < len(links):
        parts.append(sectors[at * size : (at + 1) * size])
        at = links[at]
    return b"".join(parts)
