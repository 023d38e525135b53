// Lines and dots on a Mercator plane whose unit is a degree of longitude, with y growing south.

const RADIANS = Math.PI / 180;
const TURN = 360;
const LINES_PER_CHUNK = 128;

function projectLatitude(lat) {
  return -Math.asinh(Math.tan(Math.max(-89, Math.min(89, lat)) * RADIANS)) / RADIANS;
}

// The copy of a longitude that lies nearest to `x`.
function near(lon, x) {
  return lon - TURN * Math.round((lon - x) / TURN);
}

// Undoes `pack` of packing.py.
async function unpack(packed) {
  const text = atob(packed);
  const deflated = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) deflated[i] = text.charCodeAt(i);
  const stream = new Response(deflated).body.pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const count = bytes.length / 4;
  const numbers = new Int32Array(count);
  for (let i = 0; i < count; i++) {
    const zigzag =
      bytes[i] | (bytes[count + i] << 8) | (bytes[2 * count + i] << 16) | (bytes[3 * count + i] << 24);
    numbers[i] = (zigzag >>> 1) ^ -(zigzag & 1);
  }
  return numbers;
}

class Layer {
  // Each line starts within half a turn of `meridian`, and runs on across longitude 180.
  static async load({ lines, unit, packed }, meridian) {
    return new Layer(await unpack(packed), lines, unit, meridian);
  }

  constructor(numbers, lines, unit, meridian) {
    const points = numbers.length / 2 - lines;
    const north = numbers.subarray(2 * lines).map((step) => step * unit);
    const east = north.subarray(points);
    meridian ??= east[0] / 1e6;
    this.lines = lines;
    this.tints = numbers.slice(lines, 2 * lines);
    this.firstPoint = new Uint32Array(lines + 1);
    this.x = new Float64Array(points);
    this.y = new Float64Array(points);
    for (let line = 0, at = 0, lat = 0, lon = 0; line < lines; line++) {
      const start = (lon + east[at]) / 1e6;
      const shift = near(start, meridian) - start;
      this.firstPoint[line + 1] = at + numbers[line];
      for (; at < this.firstPoint[line + 1]; at++) {
        lat += north[at];
        lon += east[at];
        this.x[at] = lon / 1e6 + shift;
        this.y[at] = projectLatitude(lat / 1e6);
      }
    }
    // An image keeps neighbours together, so a run of lines has a small box.
    this.chunks = [];
    for (let first = 0; first < lines; first += LINES_PER_CHUNK)
      this.chunks.push(this.box(first, Math.min(first + LINES_PER_CHUNK, lines)));
  }

  box(first = 0, end = this.lines) {
    let [left, right, top, bottom] = [Infinity, -Infinity, Infinity, -Infinity];
    for (let at = this.firstPoint[first]; at < this.firstPoint[end]; at++) {
      left = Math.min(left, this.x[at]);
      right = Math.max(right, this.x[at]);
      top = Math.min(top, this.y[at]);
      bottom = Math.max(bottom, this.y[at]);
    }
    return { first, end, left, right, top, bottom };
  }

  // Leaves out the points that lie within a pixel of the last one drawn.
  trace(context, view, line, shift) {
    const last = this.firstPoint[line + 1] - 1;
    let at = this.firstPoint[line];
    let [x, y] = [view.screenX(this.x[at] + shift), view.screenY(this.y[at])];
    context.moveTo(x, y);
    while (++at <= last) {
      const [nextX, nextY] = [view.screenX(this.x[at] + shift), view.screenY(this.y[at])];
      if (at === last || Math.abs(nextX - x) + Math.abs(nextY - y) > 1)
        context.lineTo((x = nextX), (y = nextY));
    }
  }

  // Yields after each chunk in view. `colours` has one colour, or one for each tint.
  *stroke(context, view, colours, width) {
    context.lineWidth = width;
    for (const chunk of this.chunks) {
      for (const shift of view.copiesOf(chunk)) {
        for (let line = chunk.first; line < chunk.end; ) {
          const colour = colours[this.tints[line] % colours.length];
          context.strokeStyle = colour;
          context.beginPath();
          while (line < chunk.end && colours[this.tints[line] % colours.length] === colour)
            this.trace(context, view, line++, shift);
          context.stroke();
        }
        yield;
      }
    }
  }

  // The lines are rings, which only together tell inside from outside.
  *fill(context, view, colour) {
    context.fillStyle = colour;
    context.beginPath();
    for (const chunk of this.chunks)
      for (const shift of view.copiesOf(chunk))
        for (let line = chunk.first; line < chunk.end; line++) this.trace(context, view, line, shift);
    context.fill("evenodd");
    yield;
  }

  *dot(context, view, colour, radius) {
    context.fillStyle = colour;
    for (const chunk of this.chunks) {
      for (const shift of view.copiesOf(chunk)) {
        for (let at = chunk.first; at < chunk.end; at++) {
          context.beginPath();
          context.arc(view.screenX(this.x[at] + shift), view.screenY(this.y[at]), radius, 0, 7);
          context.fill();
        }
        yield;
      }
    }
  }
}

