// The land under the roads: the sheets of land.py, of which a later one covers part of an earlier.

// In the order of painting. An area has no width.
const LAND_STYLES = {
  built_up: { colour: "#eeebe5" },
  park: { colour: "#e4f0d5" },
  wood: { colour: "#d5e6c8" },
  stream: { colour: "#b2d4ec", width: 0.6, farthest: 24 },
  river: { colour: "#b2d4ec", width: 1.4 },
  shore: { colour: "#9cc6e4", width: 1 },
  water: { colour: "#c3def1" },
  railway: { colour: "#aaa39e", width: 0.8, dashes: [7, 4] },
};
const WATER_NAME = { colour: "#33688f", font: "italic 13px sans-serif", apart: 400 };

class LandSheet {
  static async load({ box, names, kinds }, meridian) {
    const layers = {};
    for (const [kind, layer] of Object.entries(kinds)) layers[kind] = await Layer.load(layer, meridian);
    return Object.assign(new LandSheet(), { box, names, layers });
  }

  // Returns left, top, width and height on the screen.
  frame(view) {
    const [south, west, north, east] = this.box;
    const width = (east - west + TURN) % TURN;
    const left = view.screenX(near(west + width / 2, view.x) - width / 2);
    const [top, bottom] = [north, south].map((lat) => view.screenY(projectLatitude(lat)));
    return [left, top, width * view.scale, bottom - top];
  }

  *paint(context, view, boldness) {
    context.save();
    if (this.box) {
      context.beginPath();
      context.rect(...this.frame(view));
      context.clip();
      context.clearRect(0, 0, view.width, view.height);
    }
    for (const [kind, { colour, width, dashes, farthest }] of Object.entries(LAND_STYLES)) {
      const layer = this.layers[kind];
      if (!layer || view.metresPerPixel > farthest) continue;
      context.setLineDash(dashes ?? []);
      if (width) yield* layer.stroke(context, view, [colour], width * boldness);
      else yield* layer.fill(context, view, colour);
    }
    context.restore();
  }

  // The names of the nearest scale that is at least this one, if the sheet has it.
  namesAt(metresPerPixel) {
    const scales = Object.keys(this.names).map(Number);
    const scale = scales.find((each) => each >= metresPerPixel / 2);
    return scale ? this.names[scale] : [];
  }
}

// Writes a name again only far from where it stands already, and none over another.
function nameWaters(context, view, sheets) {
  const written = [];
  Object.assign(context, { font: WATER_NAME.font, fillStyle: WATER_NAME.colour, textAlign: "center" });
  for (const [lat, lon, name] of sheets.flatMap((sheet) => sheet.namesAt(view.metresPerPixel))) {
    const [x, y] = [view.screenX(near(lon, view.x)), view.screenY(projectLatitude(lat))];
    if (x < 0 || x > view.width || y < 10 || y > view.height) continue;
    const half = context.measureText(name).width / 2;
    const clashes = (other) =>
      other.name === name
        ? Math.hypot(other.x - x, other.y - y) < WATER_NAME.apart
        : Math.abs(other.x - x) < half + other.half + 8 && Math.abs(other.y - y) < 20;
    if (written.some(clashes)) continue;
    written.push({ name, x, y, half });
    context.fillText(name, x, y + 4);
  }
}

