"""Images of cards, made by the tools that computers format them with.

    card = format_card(tmp_path / "card.img", "fat32", table="mbr")
    card.copy("maps/Zürich.snav", content)

mtools fills the FAT volumes. No packaged tool writes files to exFAT without mounting it, so that is
done here, and `check` has exfatprogs judge the result.
"""

import os
import random
import struct
import subprocess

from support.needs import program

SECTOR = 512
MIB = 1 << 20
_PACKAGES = {"mkfs.fat": "dosfstools", "fsck.fat": "dosfstools", "sfdisk": "fdisk"}
_PACKAGES |= {"mkfs.exfat": "exfatprogs", "fsck.exfat": "exfatprogs"}
_SMALLEST_MIB = {"fat12": 1, "fat16": 8, "fat32": 40, "exfat": 8}
_MBR_TYPES = {"fat12": "1", "fat16": "6", "fat32": "c", "exfat": "7"}
_BASIC_DATA = "EBD0A0A2-B9E5-4433-87C0-68B6B72699C7"
_HIDDEN, _FOLDER, _ARCHIVE = 0x02, 0x10, 0x20


def tool(name, *arguments, given=b""):
    environment = os.environ | {"LC_ALL": "C.UTF-8", "MTOOLS_SKIP_CHECK": "1"}
    command = [program(name, _PACKAGES.get(name, "mtools")), *map(str, arguments)]
    result = subprocess.run(command, input=given, capture_output=True, env=environment)
    assert result.returncode == 0, (result.stdout + result.stderr).decode()
    return result.stdout


def format_card(path, kind, table=None, cluster=SECTOR, mib=None, start=MIB, sector=SECTOR):
    """`table` is None, "mbr", "logical" or "gpt". A GPT gets an EFI volume first, as on macOS."""
    size = (mib or _SMALLEST_MIB[kind]) * MIB
    start = {None: 0, "mbr": start}.get(table, start + 3 * MIB)
    with path.open("wb") as stream:
        stream.truncate(start + size + MIB * (table == "gpt"))
    place = f"{start // SECTOR},{size // SECTOR}"
    scripts = {
        "mbr": f"label: dos\n{place},{_MBR_TYPES[kind]}",
        "logical": f"label: dos\n2048,,f\n4096,100,83\n{place},{_MBR_TYPES[kind]}",
        "gpt": f"label: gpt\n2048,2048,U\n{place},{_BASIC_DATA}",
    }
    if table:
        tool("sfdisk", "--no-reread", "--no-tell-kernel", path, given=scripts[table].encode())
    if table == "gpt":
        Fat(path, MIB, MIB, "fat12", SECTOR, SECTOR).copy("EFI/boot.efi", b"MZ")
    if kind == "exfat":
        return Exfat(path, start, size, cluster)
    return Fat(path, start, size, kind, cluster, sector)


class Volume:
    def __init__(self, path, start, size):
        self.path, self.start, self.size = path, start, size

    def read(self, offset, size):
        with self.path.open("rb") as stream:
            stream.seek(self.start + offset)
            return stream.read(size)

    def write(self, offset, content):
        with self.path.open("r+b") as stream:
            stream.seek(self.start + offset)
            stream.write(content)

    def find(self, content):
        return self.read(0, min(self.size, 8 * MIB)).index(content)

    def link(self, cluster, to):
        self.write(self.table + cluster * self.link_bytes, to.to_bytes(self.link_bytes, "little"))

    def leave_what_macos_does(self, name):
        """Each of these is, or holds, something that ends in .snav and is no map."""
        self.copy(f"._{name}", b"\0\5\x16\7" + bytes(4092))
        self.copy(".Trashes/a deleted map.snav", b"gone")
        self.copy(".fseventsd/fseventsd-uuid", b"0")
        self.copy(".DS_Store", b"\0\0\0\1Bud1")
        self.copy("a hidden map.snav", b"hidden", is_hidden=True)


class Fat(Volume):
    def __init__(self, path, start, size, kind, cluster, sector):
        super().__init__(path, start, size)
        options = ["-F", kind[3:], "-S", sector, "-s", cluster // sector, "-n", "CARD", "-a"]
        tool("mkfs.fat", "--invariant", *options, "--offset", start // sector, path, size // 1024)
        self.kind, self.cluster_bytes, self.folders = kind, cluster, set()
        self.table = sector * struct.unpack("<H", self.read(14, 2))[0]
        self.link_bytes = 4 if kind == "fat32" else 2

    def mtool(self, name, *arguments, **options):
        return tool(name, "-i", f"{self.path}@@{self.start}", *arguments, **options)

    def copy(self, name, content, pieces=1, is_hidden=False):
        """To get a file in pieces, this leaves gaps between others, as a card in use has."""
        folder = name.rpartition("/")[0]
        if folder and folder not in self.folders:
            self.mtool("mmd", f"::{folder}")
            self.folders.add(folder)
        if pieces > 1:
            self._leave_gaps(pieces - 1, len(content) // pieces)
        self.mtool("mcopy", "-", f"::{name}", given=content)
        if is_hidden:
            self.mtool("mattrib", "+h", f"::{name}")

    def _leave_gaps(self, count, size):
        folder = self.path.with_name("photos")
        folder.mkdir(exist_ok=True)
        paths = [folder / f"{n}.{kind}" for n in range(count) for kind in ("tmp", "jpg")]
        for path in paths:
            path.write_bytes(b"x" * (size if path.suffix == ".tmp" else 1))
        self.mtool("mmd", "::DCIM")
        self.mtool("mcopy", *paths, "::DCIM")
        self.mtool("mdel", "::DCIM/*.tmp")
        if self.kind == "fat32":  # where to look for a free cluster
            self.write(SECTOR + 492, struct.pack("<I", 2))

    def delete(self, name):
        self.mtool("mdel", f"::{name}")

    def clusters(self, name):
        runs = self.mtool("mshowfat", f"::{name}").decode().replace(">", "").split(" <")[1:]
        ends = [[int(end) for end in run.split("-")] for run in runs]
        return [cluster for run in ends for cluster in range(run[0], run[-1] + 1)]


def _rotating_sum(content, bits):
    total = 0
    for byte in content:
        total = ((total >> 1 | total << bits - 1) + byte) % (1 << bits)
    return total


class Exfat(Volume):
    link_bytes = 4

    def __init__(self, path, start, size, cluster):
        super().__init__(path, start, size)
        self._alone = path.with_suffix(".exfat")
        with self._alone.open("wb") as stream:
            stream.truncate(size)
        tool("mkfs.exfat", "-c", cluster, "-b", max(cluster, 4096), "-L", "Card", self._alone)
        with self._alone.open("rb") as stream:
            self.write(0, stream.read(16 * MIB))
        table, _, heap, self.count, root = struct.unpack("<5I", self.read(80, 20))
        self.table, self.heap, self.cluster_bytes = table * SECTOR, heap * SECTOR, cluster
        self._chains, self._entries = {"": [root]}, {}
        self._used = {"": 3 * 32}  # the label, the bitmap and the table of capitals
        bitmap, self.capitals = (
            self.offset_of(struct.unpack("<I", self.read(self.offset_of(root) + at, 4))[0])
            for at in (32 + 20, 64 + 20)
        )
        self._bitmap = bitmap
        self.next_free = root + 1

    def offset_of(self, cluster):
        return self.heap + (cluster - 2) * self.cluster_bytes

    def clusters(self, name):
        return self._chains[name]

    def copy(self, name, content, pieces=1, is_hidden=False):
        """A file in one piece gets no chain. The pieces of any other lie in a random order."""
        folder = name.rpartition("/")[0]
        if folder not in self._chains:
            self._chains[folder], self._used[folder] = self._chain(self._allocate(1)), 0
            self._add_entry(folder, _FOLDER, self.cluster_bytes, has_chain=True)
        clusters = self._allocate(-(-len(content) // self.cluster_bytes))
        if pieces > 1:
            step = -(-len(clusters) // pieces)
            runs = [clusters[at : at + step] for at in range(0, len(clusters), step)]
            random.Random(1).shuffle(runs)
            clusters = self._chain([cluster for run in runs for cluster in run])
        self._chains[name] = clusters
        self._write_in(name, 0, content)
        self._add_entry(name, _ARCHIVE | _HIDDEN * is_hidden, len(content), has_chain=pieces > 1)

    def delete(self, name):
        at, entries = self._entries[name]
        for place in range(0, len(entries), 32):
            self._write_in(name.rpartition("/")[0], at + place, bytes([entries[place] & 0x7F]))

    def check(self):
        self._alone.write_bytes(self.read(0, self.size))
        assert b"clean" in tool("fsck.exfat", "-n", self._alone)

    def _allocate(self, count):
        clusters = list(range(self.next_free, self.next_free + count))
        self.next_free += count
        for cluster in clusters:
            at, bit = divmod(cluster - 2, 8)
            self.write(self._bitmap + at, bytes([self.read(self._bitmap + at, 1)[0] | 1 << bit]))
        return clusters

    def _chain(self, clusters):
        for cluster, after in zip(clusters, [*clusters[1:], 0xFFFFFFFF], strict=True):
            self.link(cluster, after)
        return clusters

    def _write_in(self, name, offset, content):
        while content:
            index, within = divmod(offset, self.cluster_bytes)
            size = self.cluster_bytes - within
            self.write(self.offset_of(self._chains[name][index]) + within, content[:size])
            offset, content = offset + size, content[size:]

    def _add_entry(self, path, attributes, size, has_chain):
        folder, _, name = path.rpartition("/")
        units = name.encode("utf-16-le", "surrogatepass")
        name_hash = _rotating_sum(name.upper().encode("utf-16-le", "surrogatepass"), 16)
        parts = [units[at : at + 30].ljust(30, b"\0") for at in range(0, len(units), 30)]
        first = self._chains[path][0] if size else 0
        flags = 1 if has_chain or not size else 3
        entries = struct.pack("<BBHH26x", 0x85, 1 + len(parts), 0, attributes)
        entries += struct.pack(
            "<BBxBH2xQ4xIQ", 0xC0, flags, len(units) // 2, name_hash, size, first, size
        )
        entries += b"".join(b"\xc1\0" + part for part in parts)
        checksum = _rotating_sum(entries[:2] + entries[4:], 16)
        entries = entries[:2] + struct.pack("<H", checksum) + entries[4:]
        while self._used[folder] + len(entries) > len(self._chains[folder]) * self.cluster_bytes:
            assert not folder, "only the root can grow"
            self._chains[""] = self._chain(self._chains[""] + self._allocate(1))
        self._write_in(folder, self._used[folder], entries)
        self._entries[path] = self._used[folder], entries
        self._used[folder] += len(entries)
