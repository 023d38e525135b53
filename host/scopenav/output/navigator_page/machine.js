// The module of device/browser/, with what a board would have: files, a screen and flash.

const KEYS = ["up", "down", "left", "right", "select", "back", "in", "out"];
const FIGURES = [
  "trip", "hasArrived", "isDimmed", "frames", "ownBytes", "neededBytes", "peakBytes",
  "targetLat", "targetLon", "isCourse", "isReversed", "courseDoneDm", "reroutes", "blockCount",
];
const [MAP, COURSE, JOURNAL] = [0, 1, 2];
const NAME_BYTES = 128;
const JOURNAL_BLOCK_BYTES = 4096;

// An instance is one life of the board: all that outlasts it is in `files`.
class Machine {
  static async start(module, files) {
    const machine = new Machine(files);
    machine.calls = (await WebAssembly.instantiate(module, { page: machine.imports() })).exports;
    return machine;
  }

  constructor({ map, course, journal }) {
    this.files = [map, course, journal, map, course];
    this.reads = this.bytesRead = 0;
  }

  // Memory that grows leaves earlier views empty, so none is kept.
  bytes(address, size) {
    return new Uint8Array(this.calls.memory.buffer, address >>> 0, size);
  }

  numbers(address, count) {
    return new Int32Array(this.calls.memory.buffer, address >>> 0, count);
  }

  putText(address, size, text) {
    const buffer = this.bytes(address, size);
    buffer[new TextEncoder().encodeInto(text, buffer.subarray(0, size - 1)).written] = 0;
  }

  imports() {
    const journal = this.files[JOURNAL];
    return {
      read: (file, offset, address, size) => {
        const part = this.files[file]?.content.subarray(offset >>> 0, (offset >>> 0) + size);
        if (part?.length !== size) return 1;
        this.bytes(address, size).set(part);
        if (file === MAP) this.reads++, (this.bytesRead += size);
        return 0;
      },
      name: (file, address, size) => {
        if (this.files[file]) this.putText(address, size, this.files[file].name);
        return this.files[file] ? 1 : 0;
      },
      write: (_, offset, address, size) => {
        this.bytes(address, size).forEach((byte, i) => (journal.content[offset + i] &= byte));
        journal.written += size;
        return 0;
      },
      erase: (_, offset) => {
        journal.content.fill(0xff, offset, offset + JOURNAL_BLOCK_BYTES);
        return 0;
      },
      show: (address, top, rows) => this.show(address, top, rows),
      piece: (...piece) => this.onPiece(...piece),
      moment: (lat, lon, distanceDm, durationDs) =>
        this.moments.push({ lat, lon, metres: distanceDm / 10, seconds: durationDs / 10 }),
    };
  }
}

class Handheld {
  constructor(machine, canvas, [width, height, isOneBit], ram, given) {
    Object.assign(this, { machine, calls: machine.calls, width, isOneBit, nowMs: 0 });
    const { settings, lineBytes, journalBytes } = given;
    if (this.calls.power_on(width, height, +isOneBit, settings, ram, lineBytes, journalBytes))
      throw new Error("This browser cannot give the navigator so much RAM.");
    Object.assign(canvas, { width, height });
    this.context = canvas.getContext("2d");
    this.picture = new ImageData(width, height);
    machine.show = (address, top, rows) => this.takeStrip(address, top, rows);
  }

  takeStrip(address, top, rows) {
    const rowBytes = this.isOneBit ? Math.ceil(this.width / 8) : 2 * this.width;
    const strip = this.machine.bytes(address, rows * rowBytes);
    const out = this.picture.data;
    for (let y = 0, at = 4 * top * this.width; y < rows; y++) {
      for (let x = 0; x < this.width; x++, at += 4) {
        const first = y * rowBytes + (this.isOneBit ? x >> 3 : 2 * x);
        const isInk = strip[first] & (0x80 >> (x & 7));
        const colour = this.isOneBit ? (isInk ? 0 : 0xffff) : strip[first] | (strip[first + 1] << 8);
        out[at] = Math.floor(((colour >> 11) * 255) / 31);
        out[at + 1] = Math.floor((((colour >> 5) & 63) * 255) / 63);
        out[at + 2] = Math.floor(((colour & 31) * 255) / 31);
        out[at + 3] = 255;
      }
    }
  }

  // Moves the clock on, and works until the screen is up to date. Returns the cues that came.
  run(laterMs = 0) {
    const { reads, bytesRead } = this.machine;
    this.calls.work((this.nowMs += laterMs));
    this.latest = { reads: this.machine.reads - reads, bytes: this.machine.bytesRead - bytesRead };
    this.context.putImageData(this.picture, 0, 0);
    const cues = [];
    for (let cue; (cue = this.calls.next_cue()); ) cues.push(cue);
    return cues;
  }

  press(key) {
    this.calls.press(KEYS.indexOf(key));
  }

  fix({ lat, lon, heading, speed }, timeS) {
    this.calls.fix(lat, lon, heading ?? -1, Math.min(Math.round(100 * speed), 0xffff), timeS);
  }

  go([lat, lon], name) {
    this.machine.putText(this.calls.name_buffer(), NAME_BYTES, name);
    this.calls.go(lat, lon);
  }

  get figures() {
    const numbers = this.machine.numbers(this.calls.figures(), 32);
    const figures = Object.fromEntries(FIGURES.map((name, i) => [name, numbers[i]]));
    figures.blocks = Array.from({ length: figures.blockCount }, (_, i) => [
      ...numbers.subarray(FIGURES.length + 2 * i, FIGURES.length + 2 * i + 2),
    ]);
    return figures;
  }
}

class World {
  constructor(machine) {
    Object.assign(this, { machine, calls: machine.calls });
    const box = this.calls.open_world();
    if (!box) throw new Error("The map is damaged; build or copy it again.");
    [this.south, this.west, this.north, this.east] = machine.numbers(box, 4);
  }

  view(ofLand, box, pixelDm, onPiece) {
    this.machine.onPiece = onPiece;
    this.calls.view(+ofLand, ...box, pixelDm);
  }

  // These two give a way's points, with the metres and seconds from its start.
  route(from, to, blocks) {
    this.machine.moments = [];
    blocks.forEach((block, index) => this.calls.block(index, ...block));
    this.calls.route(from.lat, from.lon, from.heading ?? -1, to.lat, to.lon);
    return this.machine.moments;
  }

  course(isReversed) {
    this.machine.moments = [];
    this.calls.course(isReversed);
    return this.machine.moments;
  }
}
