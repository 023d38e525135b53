"""The FAT and exFAT reader alone, on cards from the usual tools, sound and damaged."""

import ctypes
import itertools
import random
import struct
from pathlib import Path

import pytest
from compiling import FAT, desktop_library

from support.cards import MIB, SECTOR, Fat, format_card, tool

OK, END, IO_ERROR, UNFORMATTED, FOREIGN, DAMAGED, BAD_CALL = 0, 1, -1, -2, -3, -4, -5
KINDS = ["fat12", "fat16", "fat32", "exfat"]
CONTENT = random.Random(1).randbytes(150_001)


class Entry(ctypes.Structure):
    _fields_ = (
        ("name", ctypes.c_char * 120),
        ("size", ctypes.c_uint32),
        ("own", ctypes.c_uint64 * 2),
    )


class Reader:
    def __init__(self, library):
        self.library, self.stream = library, None
        self.reads, self.failing_read, self._descriptor = (
            ctypes.c_uint32.in_dll(library, name)
            for name in ("reads", "failing_read", "descriptor")
        )

    def call(self, function, *arguments):
        """A string names one of the probe's structs."""
        library = self.library
        given = [getattr(library, a) if isinstance(a, str) else a for a in arguments]
        return getattr(library, function)(*given)

    def mount(self, card):
        if self.stream:
            self.stream.close()
        path = getattr(card, "path", card)
        self.stream = path.open("rb")
        self._descriptor.value = self.stream.fileno()
        return self.library.probe_mount(path.stat().st_size // SECTOR)

    def list(self, extension=b".snav"):
        """Returns the entries by name, and the status that ended them."""
        self.call("fat_list", "listing", "volume", extension)
        entries = {}
        while (status := self.call("fat_next", "listing", ctypes.byref(entry := Entry()))) == OK:
            assert entry.name.decode() not in entries
            entries[entry.name.decode()] = entry
        return entries, status

    def open(self, entry):
        return self.call("fat_open", "file", "volume", ctypes.byref(entry))

    def read(self, offset, size):
        buffer = ctypes.create_string_buffer(size)
        status = self.call("fat_read", "file", ctypes.c_uint32(offset), buffer, size)
        return buffer.raw if status == OK else status

    def load(self, card, name="map.snav"):
        """Returns a file's content, or the first status that is a failure."""
        if status := self.mount(card):
            return status
        entries, status = self.list()
        if name not in entries or status == IO_ERROR:
            return status
        return self.open(entries[name]) or self.read(0, entries[name].size)


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    sources = [*FAT.glob("*.c"), Path(__file__).with_name("fat_probe.c")]
    return desktop_library(tmp_path_factory.mktemp("fat") / "fat.so", sources)


@pytest.fixture
def reader(library):
    reader = Reader(library)
    reader.reads.value = reader.failing_read.value = 0
    yield reader
    reader.stream.close()


@pytest.fixture
def new_card(tmp_path):
    return lambda *arguments, **options: format_card(tmp_path / "card.img", *arguments, **options)


@pytest.mark.parametrize("table", [None, "mbr", "logical", "gpt"])
@pytest.mark.parametrize("kind", KINDS)
def test_each_file_system_behind_each_partition_table(reader, new_card, kind, table):
    card = new_card(kind, table)
    card.leave_what_macos_does("map.snav")
    card.copy("map.snav", CONTENT, pieces=5)
    assert reader.load(card) == CONTENT
    assert list(reader.list()[0]) == ["map.snav"]
    if kind == "exfat":
        card.check()


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        ("fat12", {"cluster": 8192, "mib": 16}),
        ("fat16", {"cluster": 65536, "mib": 2047}),
        ("fat16", {"cluster": 4096, "sector": 4096, "mib": 32}),
        ("fat32", {"cluster": 32768, "mib": 4096}),
        ("exfat", {"cluster": 131072, "mib": 65536}),
        ("fat32", {"table": "mbr", "start": 5000 * MIB}),
    ],
)
def test_other_sizes_of_card_cluster_and_sector(reader, new_card, kind, options):
    card = new_card(kind, **options)
    if kind == "exfat":
        card.next_free = card.count - 5
    card.copy("map.snav", CONTENT, pieces=2)
    assert reader.load(card) == CONTENT


@pytest.mark.parametrize("kind", ["fat16", "fat32", "exfat"])
def test_names_and_folders(reader, new_card, kind):
    card = new_card(kind)
    shown = ["a.snav", "PORTO.SNAV", "12345678.snav", "Zürich & Αθήνα, bike.Snav", "東京.snav"]
    shown += ["maps/car.snav", "Λευκωσία/foot.snav", "old.snav/inside.snav", "empty.snav"]
    passed_over = ["notes.txt", "snav", "map.snav.bak", "MAP.SNA", "maps/._car.snav", "gone.snav"]
    for name in [*shown, *passed_over, "é" * 70 + ".snav", "x" * 250 + ".snav", "maps/ride.course"]:
        card.copy(name, name.encode() * (name != "empty.snav"))
    card.delete("gone.snav")
    assert reader.mount(card) == OK
    entries, status = reader.list()
    assert (sorted(entries), status) == (sorted([*shown, "é" * 59, "x" * 119]), END)
    assert [reader.load(card, name) for name in shown] == [*map(str.encode, shown[:-1]), b""]
    assert list(reader.list(b".course")[0]) == ["maps/ride.course"]
    assert list(reader.list(b".txt")[0]) == ["notes.txt"]  # which on FAT has only a short name


def test_a_name_beyond_the_basic_plane_or_broken_stays_utf_8(reader, new_card):
    card = new_card("exfat")
    for name in ("🚲.snav", "\ud83d\x1b.snav"):
        card.copy(name, b"")
    reader.mount(card)
    assert list(reader.list()[0]) == ["🚲.snav", "\ufffd\ufffd.snav"]


def test_a_long_name_that_lost_its_file_names_no_other(reader, new_card):
    card = new_card("fat16")
    card.copy("map.snav", CONTENT)
    card.write(card.find(b"MAP~1   SNA"), b"OTHER   TXT")
    assert reader.load(card) == END


def test_a_fat32_volume_with_fewer_clusters_than_the_specification_asks(reader, new_card):
    assert (reader.mount(new_card("fat32", mib=4)), reader.list()) == (OK, ({}, END))


def test_fat32_reads_the_table_that_is_active(reader, new_card):
    card = new_card("fat32")
    card.copy("map.snav", CONTENT)
    card.link(card.clusters("map.snav")[7], 0)
    assert reader.load(card) == DAMAGED
    card.write(40, b"\x81")
    assert reader.load(card) == CONTENT


@pytest.mark.parametrize(
    ("kind", "pieces", "most_reads", "mean_reads"),
    [("fat32", 32, 1, 1), ("exfat", 32, 1, 1), ("fat16", 400, 3, 2.5), ("exfat", 400, 24, 9)],
)
def test_random_pages_of_a_fragmented_file_take_few_reads(
    reader, new_card, kind, pieces, most_reads, mean_reads
):
    card, generator = new_card(kind), random.Random(2)
    content = generator.randbytes(3200 * SECTOR)
    card.copy("map.snav", content, pieces=pieces)
    clusters = card.clusters("map.snav")
    assert sum(b != a + 1 for a, b in itertools.pairwise(clusters)) >= pieces - 4
    assert reader.load(card) == content
    reads = []
    for offset in generator.sample(range(0, len(content), 256), 1000):
        reader.reads.value = 0
        assert reader.read(offset, 256) == content[offset : offset + 256]
        reads.append(reader.reads.value)
    assert max(reads) <= most_reads
    assert sum(reads) <= mean_reads * len(reads)
    assert reader.read(len(content) - 1, 2) == reader.read(2**32 - 1, 2) == BAD_CALL


@pytest.mark.parametrize("kind", ["fat16", "fat32", "exfat"])
def test_a_chain_that_loops_or_breaks_off(reader, new_card, kind):
    card = new_card(kind)
    card.copy("map.snav", CONTENT, pieces=3)
    chain, end = card.clusters("map.snav"), 256**card.link_bytes - 1
    loops = [(0, chain[0]), (200, chain[100]), (-2, chain[0]), (-1, chain[0]), (-1, chain[-1])]
    for place, wrong in [*loops, (9, 0), (9, 1), (9, end - 8), (9, end - 99), (-2, end)]:
        card.link(chain[place], wrong)
        assert reader.load(card) == DAMAGED, (place, wrong)
        assert reader.read(0, 1) == BAD_CALL
        card.link(chain[place], [*chain[1:], end][place])
    assert reader.load(card) == CONTENT


@pytest.mark.parametrize("kind", ["fat32", "exfat"])
def test_a_folder_that_loops_spoils_no_other(reader, new_card, kind):
    card = new_card(kind)
    card.copy("old/lost.snav", b"lost")
    card.copy("map.snav", CONTENT)
    card.link(*card.clusters("old") * 2)
    assert reader.load(card) == CONTENT
    assert reader.load(card, "old/lost.snav") == DAMAGED
    root = struct.unpack("<I", card.read(44 if kind == "fat32" else 96, 4))[0]
    card.link(root, root)
    assert reader.load(card) == DAMAGED


def test_folders_that_all_lead_to_one_long_one_end_the_listing(reader, new_card):
    card = new_card("fat16", cluster=32768, mib=256)
    card.copy("LONG", (b"\xe5" + bytes(31)) * 65536)
    entry = card.read(at := card.find(b"LONG       "), 32)
    card.write(at, (entry[:11] + b"\x10" + entry[12:]) * 500)
    assert reader.load(card) == DAMAGED
    assert reader.reads.value < 20_000


def test_an_exfat_entry_that_fails_its_checksum(reader, new_card):
    card = new_card("exfat")
    card.copy("first.snav", b"first")
    card.copy("map.snav", CONTENT)
    card.write(card.find("first".encode("utf-16-le")), b"F")
    assert reader.load(card) == CONTENT
    assert (list(reader.list()[0]), reader.list()[1]) == (["map.snav"], DAMAGED)


@pytest.mark.parametrize("table", [None, "mbr"])
@pytest.mark.parametrize(
    ("kind", "offset", "wrong"),
    [
        *(("fat16", *change) for change in ((11, b"\0\3"), (13, b"\0"), (14, b"\0\0"))),
        *(("fat16", *change) for change in ((16, b"\0"), (22, b"\1\0"), (510, b"\0"))),
        *(("fat32", *change) for change in ((36, b"\xff" * 4), (40, b"\x85"), (44, bytes(4)))),
        *(("exfat", *change) for change in ((88, b"\xf0"), (108, b"\x40"), (2000, b"\1"))),
    ],
)
def test_a_damaged_boot_sector(reader, new_card, kind, offset, wrong, table):
    card = new_card(kind, table)
    card.write(offset, wrong)
    assert reader.mount(card) == DAMAGED
    assert reader.list() == ({}, BAD_CALL)


def test_damage_is_not_hidden_by_a_sound_volume_without_maps(reader, new_card):
    card = new_card("exfat", "gpt")
    assert reader.mount(card) == OK
    card.write(88, b"\xf0")
    assert reader.mount(card) == DAMAGED


@pytest.mark.parametrize("is_efi_damaged", [False, True])
@pytest.mark.parametrize("kind", ["fat32", "exfat"])
def test_a_gpt_card_with_only_courses(reader, new_card, kind, is_efi_damaged):
    card = new_card(kind, "gpt")
    card.copy("tour.course", CONTENT)
    if is_efi_damaged:
        with card.path.open("r+b") as stream:
            stream.seek(MIB + 13)  # sectors to the cluster
            stream.write(b"\3")
    assert reader.mount(card) == OK
    assert list(reader.list(b".course")[0]) == ["tour.course"]


def two_volumes(path, label, types):
    path.write_bytes(bytes(4 * MIB))
    script = f"label: {label}\n2048,2048,{types[0]}\n4096,2048,{types[1]}"
    tool("sfdisk", "--no-reread", "--no-tell-kernel", path, given=script.encode())
    return (Fat(path, start * MIB, MIB, "fat12", SECTOR, SECTOR) for start in (1, 2))


def test_an_efi_partition_counts_only_if_it_has_a_map(reader, tmp_path):
    path = tmp_path / "card.img"
    efi, own = two_volumes(path, "dos", ("ef", "1"))
    own.copy("tour.course", b"mine")
    assert reader.mount(path) == OK
    assert list(reader.list(b".course")[0]) == ["tour.course"]
    own.write(0, bytes(SECTOR))
    tool("sfdisk", "--no-reread", "--no-tell-kernel", "--part-type", path, "2", "af")  # HFS+
    assert reader.mount(path) == FOREIGN
    efi.copy("map.snav", b"a map")
    assert reader.load(path) == b"a map"


def test_without_a_map_the_volume_with_courses_is_taken(reader, tmp_path):
    path = tmp_path / "card.img"
    first, second = two_volumes(path, "dos", ("1", "1"))
    second.copy("tour.course", b"mine")

    def mounted(extension):
        reader.mount(path)
        # A volume begins with its card.
        assert reader.call("fat_mount_either", "volume", "volume", b".snav", b".course") == OK
        return list(reader.list(extension)[0])

    assert mounted(b".course") == ["tour.course"]
    first.copy("map.snav", b"a map")
    assert mounted(b".snav") == ["map.snav"]


def test_an_exfat_volume_that_was_not_ejected_is_read(reader, new_card):
    card = new_card("exfat")
    card.copy("map.snav", CONTENT)
    card.write(106, b"\2")
    card.write(112, b"\x21")
    assert reader.load(card) == CONTENT


def test_an_image_that_is_shorter_than_its_volume(reader, new_card):
    card = new_card("fat16")
    card.copy("map.snav", CONTENT)
    with card.path.open("r+b") as stream:
        stream.truncate(card.find(CONTENT[-900:]))
    assert reader.load(card) == DAMAGED


def test_cards_that_are_not_fat(reader, tmp_path):
    path = tmp_path / "card.img"
    path.write_bytes(bytes(4 * MIB))
    assert reader.mount(path) == UNFORMATTED
    for script in (b"label: dos\n,,83", b"label: dos\n,,7", b"label: gpt\n,,L"):
        tool("sfdisk", "--no-reread", "--no-tell-kernel", path, given=script)
        assert reader.mount(path) == FOREIGN


@pytest.mark.parametrize(
    ("kind", "table"), [("fat12", "logical"), ("fat32", None), ("exfat", "gpt")]
)
def test_a_card_that_is_pulled_at_any_read(reader, new_card, kind, table):
    card = new_card(kind, table)
    card.copy("maps/map.snav", CONTENT[:40_000], pieces=39)
    assert reader.load(card, "maps/map.snav") == CONTENT[:40_000]
    for read in range(1, reader.reads.value + 1):
        reader.reads.value, reader.failing_read.value = 0, read
        assert reader.load(card, "maps/map.snav") == IO_ERROR, read
