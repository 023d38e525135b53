// What part of the plane is on the screen, and the gestures that change it.

const METRES_PER_DEGREE = 111195;
const MOST_PIXELS_PER_DEGREE = 2 ** 21;
const MARGIN = 16; // in pixels: what lies this near the screen may reach into it
const KEY_STEP = 100;

// A view never changes, so a picture can remember the one that it was painted for.
class View {
  constructor(x, y, scale, width, height) {
    this.x = x;
    this.y = Math.max(-TURN * 0.75, Math.min(TURN * 0.75, y));
    this.scale = View.limit(scale, width);
    this.width = width;
    this.height = height;
  }

  static limit(scale, width) {
    return Math.max(Math.max(width, 1) / TURN / 1.2, Math.min(MOST_PIXELS_PER_DEGREE, scale));
  }

  screenX(x) {
    return (x - this.x) * this.scale + this.width / 2;
  }

  screenY(y) {
    return (y - this.y) * this.scale + this.height / 2;
  }

  get metresPerPixel() {
    return METRES_PER_DEGREE / Math.cosh(this.y * RADIANS) / this.scale;
  }

  // The plane repeats each turn. Returns the shifts at which a box is in view.
  copiesOf({ left, right, top, bottom }) {
    const shifts = [];
    if (this.screenY(bottom) < -MARGIN || this.screenY(top) > this.height + MARGIN) return shifts;
    const reach = (this.width / 2 + MARGIN) / this.scale;
    let shift = TURN * Math.ceil((this.x - reach - right) / TURN);
    for (; left + shift <= this.x + reach; shift += TURN) shifts.push(shift);
    return shifts;
  }

  at(x, y, scale = this.scale) {
    return new View(x, y, scale, this.width, this.height);
  }

  panned(right, down) {
    return this.at(this.x - right / this.scale, this.y - down / this.scale);
  }

  // What lies under the pixel stays there.
  zoomed(factor, screenX = this.width / 2, screenY = this.height / 2) {
    const [right, down] = [screenX - this.width / 2, screenY - this.height / 2];
    const centred = this.panned(-right, -down);
    return this.at(centred.x, centred.y, this.scale * factor).panned(right, down);
  }

  // `covered` is how many pixels on the right are hidden.
  fitted({ left, right, top, bottom }, covered) {
    const least = 300 / METRES_PER_DEGREE;
    const across = (this.width - covered) / Math.max(right - left, least);
    const scale = 0.8 * Math.min(across, this.height / Math.max(bottom - top, least));
    return this.at((left + right) / 2, (top + bottom) / 2, scale).panned(-covered / 2, 0);
  }
}

// Calls `move` with a function from the old view to the new.
function listenToGestures(canvas, move) {
  const pointers = new Map();

  function grip() {
    const places = [...pointers.values()];
    const [a, b = a] = places;
    return { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2, span: Math.hypot(a.x - b.x, a.y - b.y) };
  }

  canvas.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, { x: event.offsetX, y: event.offsetY });
  });
  canvas.addEventListener("pointermove", (event) => {
    if (!pointers.has(event.pointerId)) return;
    const from = grip();
    pointers.set(event.pointerId, { x: event.offsetX, y: event.offsetY });
    const to = grip();
    const factor = from.span && to.span ? to.span / from.span : 1;
    move((view) => view.panned(to.x - from.x, to.y - from.y).zoomed(factor, to.x, to.y));
  });
  for (const type of ["pointerup", "pointercancel"])
    canvas.addEventListener(type, (event) => pointers.delete(event.pointerId));

  function onWheel(event) {
    event.preventDefault();
    const pixels = event.deltaY * [1, 33, 300][event.deltaMode];
    // A pinch on a touchpad comes as small steps with the control key.
    const doublings = Math.max(-1, Math.min(1, -pixels / (event.ctrlKey ? 70 : 240)));
    move((view) => view.zoomed(2 ** doublings, event.offsetX, event.offsetY));
  }
  canvas.addEventListener("wheel", onWheel, { passive: false });
  canvas.addEventListener("dblclick", (event) =>
    move((view) => view.zoomed(event.shiftKey ? 0.5 : 2, event.offsetX, event.offsetY)),
  );
}

function listenToKeys(move, fit) {
  const actions = {
    ArrowLeft: (view) => view.panned(KEY_STEP, 0),
    ArrowRight: (view) => view.panned(-KEY_STEP, 0),
    ArrowUp: (view) => view.panned(0, KEY_STEP),
    ArrowDown: (view) => view.panned(0, -KEY_STEP),
    "+": (view) => view.zoomed(2),
    "=": (view) => view.zoomed(2),
    "-": (view) => view.zoomed(0.5),
    0: fit,
  };
  document.addEventListener("keydown", (event) => {
    const scrollsList = event.key.startsWith("Arrow") && event.target.closest("aside");
    if (!actions[event.key] || scrollsList || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    move(actions[event.key]);
  });
}

