
// The map beside the navigator, on which the traveller is dragged. North is up.

const LAND_COLOURS = { 1: "#ebe6de", 2: "#dcebcf", 3: "#cde2c2", 4: "#b5d5ee" };
const LAND_LINE_COLOURS = { 8: "#b5d5ee", 9: "#9cc5e6", 10: "#9cc5e6", 11: "#9aa0a8" };
const LEAST_PIXEL_M = 0.3;
const FIRST_PIXEL_M = 6;
const GRIP_PIXELS = 18;

// By snav_road_class.
function roadPen(roadClass) {
  if (roadClass <= 1) return ["#e0954a", 3];
  if (roadClass <= 4) return ["#d8b45c", 2.2];
  if (roadClass <= 7) return ["#aab0ba", 1.3];
  return roadClass <= 12 ? ["#b9ab94", 0.8] : ["#6d9bd1", 1];
}

class Overview {
  constructor(canvas, world, rider, { onDrag, onChoose }) {
    Object.assign(this, { canvas, world, rider, centre: { lat: rider.lat, lon: rider.lon } });
    this.background = document.createElement("canvas");
    const span = between({ lat: world.south, lon: world.west }, { lat: world.north, lon: world.east });
    this.mostPixelM = Math.max(span.metres / 300, FIRST_PIXEL_M);
    this.pixelM = Math.min(Math.max(span.metres / 1200, LEAST_PIXEL_M), FIRST_PIXEL_M);
    this.listen(onDrag, onChoose);
    new ResizeObserver(() => this.redraw(true)).observe(canvas);
  }

  toPixel({ lat, lon }) {
    const scale = METRES_A_MICRODEGREE / this.pixelM;
    return [
      this.canvas.clientWidth / 2 + wrapped(lon - this.centre.lon) * squeeze(this.centre.lat) * scale,
      this.canvas.clientHeight / 2 - (lat - this.centre.lat) * scale,
    ];
  }

  toPosition(x, y) {
    const scale = this.pixelM / METRES_A_MICRODEGREE;
    const lat = this.centre.lat - (y - this.canvas.clientHeight / 2) * scale;
    const east = ((x - this.canvas.clientWidth / 2) * scale) / squeeze(this.centre.lat);
    return {
      lat: Math.round(Math.min(Math.max(lat, -90e6), 90e6)),
      lon: wrapped(Math.round(this.centre.lon + east)),
    };
  }

  // Keeps what is at the pixel (x, y) in place.
  zoom(factor, x = this.canvas.clientWidth / 2, y = this.canvas.clientHeight / 2) {
    const held = this.toPosition(x, y);
    this.pixelM = Math.min(Math.max(this.pixelM * factor, LEAST_PIXEL_M), this.mostPixelM);
    const [movedX, movedY] = this.toPixel(held);
    this.pan(x - movedX, y - movedY);
  }

  pan(right, down) {
    const { clientWidth, clientHeight } = this.canvas;
    this.centre = this.toPosition(clientWidth / 2 - right, clientHeight / 2 - down);
    this.redraw(true);
  }

  keepRiderInSight() {
    const [x, y] = this.toPixel(this.rider);
    const { clientWidth: width, clientHeight: height } = this.canvas;
    if (this.grip || Math.min(x, y, width - x, height - y) > 2 * GRIP_PIXELS) return;
    this.pan(width / 2 - x, height / 2 - y);
  }

  listen(onDrag, onChoose) {
    const { canvas } = this;
    const isOnRider = ({ offsetX, offsetY }) => {
      const [x, y] = this.toPixel(this.rider);
      return Math.hypot(offsetX - x, offsetY - y) <= GRIP_PIXELS;
    };
    canvas.onpointerdown = (event) => {
      if (event.button || !event.isPrimary) return;
      canvas.setPointerCapture(event.pointerId);
      this.grip = { x: event.offsetX, y: event.offsetY, isRider: isOnRider(event) };
    };
    canvas.onpointermove = (event) => {
      const { offsetX: x, offsetY: y } = event;
      canvas.classList.toggle("on-traveller", isOnRider(event));
      // A shorter move would give a traveller's heading at random.
      if (!this.grip || !event.isPrimary || Math.hypot(x - this.grip.x, y - this.grip.y) < 3) return;
      if (this.grip.isRider) onDrag(this.toPosition(x, y));
      else this.pan(x - this.grip.x, y - this.grip.y);
      Object.assign(this.grip, { x, y });
    };
    canvas.onpointerup = canvas.onpointercancel = () => (this.grip = null);
    canvas.ondblclick = (event) => onChoose(this.toPosition(event.offsetX, event.offsetY));
    const onWheel = (event) => {
      event.preventDefault();
      this.zoom(event.deltaY > 0 ? 1.25 : 0.8, event.offsetX, event.offsetY);
    };
    canvas.addEventListener("wheel", onWheel, { passive: false });
  }

  redraw(hasMoved = false) {
    this.hasMoved ||= hasMoved;
    this.request ??= requestAnimationFrame(() => {
      this.request = null;
      if (!this.canvas.clientWidth || !this.canvas.clientHeight) return;
      if (this.hasMoved) this.paintMap();
      this.hasMoved = false;
      this.paintRider();
    });
  }

  cleared(canvas) {
    canvas.width = this.canvas.clientWidth * devicePixelRatio;
    canvas.height = this.canvas.clientHeight * devicePixelRatio;
    const context = Object.assign(canvas.getContext("2d"), { lineCap: "round", lineJoin: "round" });
    context.scale(devicePixelRatio, devicePixelRatio);
    return context;
  }

  // Returns a path for each class of road or kind of land in view.
  paths(ofLand) {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const [southWest, northEast] = [this.toPosition(0, height), this.toPosition(width, 0)];
    const scale = METRES_A_MICRODEGREE / this.pixelM;
    const eastScale = scale * squeeze(this.centre.lat);
    const [west, east] = width / eastScale < 360e6 ? [southWest.lon, northEast.lon] : [-180e6, 180e6];
    const x = (lon) => width / 2 + wrapped(lon - this.centre.lon) * eastScale;
    const y = (lat) => height / 2 - (lat - this.centre.lat) * scale;
    const paths = [];
    const box = [southWest.lat, west, northEast.lat, east];
    this.world.view(ofLand, box, Math.ceil(20 * this.pixelM), (lat, lon, toLat, toLon, kind) => {
      const path = (paths[kind] ??= new Path2D());
      path.moveTo(x(lon), y(lat));
      path.lineTo(x(toLon), y(toLat));
      // An area's edges come in no order. Each shades what lies east of it, and pairs cancel.
      if (ofLand && LAND_COLOURS[kind]) {
        path.lineTo(Math.max(width, x(toLon)), y(toLat));
        path.lineTo(Math.max(width, x(lon)), y(lat));
      }
    });
    return paths;
  }

  paintMap() {
    const context = this.cleared(this.background);
    this.paths(true).forEach((path, kind) => {
      context.fillStyle = context.strokeStyle = LAND_COLOURS[kind] ?? LAND_LINE_COLOURS[kind];
      if (LAND_COLOURS[kind]) context.fill(path, "evenodd");
      else if (LAND_LINE_COLOURS[kind]) context.stroke(path);
    });
    for (const [roadClass, path] of Object.entries(this.paths(false)).reverse()) {
      [context.strokeStyle, context.lineWidth] = roadPen(+roadClass);
      context.stroke(path);
    }
  }

  paintRider() {
    const { rider, canvas } = this;
    const context = this.cleared(canvas);
    context.drawImage(this.background, 0, 0, canvas.clientWidth, canvas.clientHeight);
    if (rider.hasWay && !this.grip?.isRider) {
      for (const point of [rider, ...rider.way.slice(rider.index + 1)])
        context.lineTo(...this.toPixel(point));
      Object.assign(context, { strokeStyle: "#1a56db", lineWidth: 4 }).stroke();
      context.beginPath();
      context.arc(...this.toPixel(rider.way.at(-1)), 6, 0, 2 * Math.PI);
      Object.assign(context, { fillStyle: "#b42318" }).fill();
    }
    context.translate(...this.toPixel(rider));
    context.rotate(((rider.heading ?? 0) * Math.PI) / 180);
    context.beginPath();
    context.arc(0, 0, 13, 0, 2 * Math.PI);
    Object.assign(context, { fillStyle: "#1a56db" }).fill();
    Object.assign(context, { strokeStyle: "#fff", lineWidth: 2 }).stroke();
    Object.assign(context, { fillStyle: "#fff" }).fill(new Path2D("M0-8 6 6 0 3-6 6z"));
  }
}
