// Paints a large map a slice at a time, off the screen. Until that is done, the last finished
// picture is moved and stretched in its place, so that a gesture never waits for the roads.

const SLICE_MS = 12;
const CHUNKS_PER_LOOK_AT_CLOCK = 16;

function prepare(context, view) {
  const size = [view.width, view.height].map((side) => Math.round(side * devicePixelRatio) || 1);
  const canvas = context.canvas;
  if (canvas.width !== size[0] || canvas.height !== size[1]) [canvas.width, canvas.height] = size;
  context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  context.clearRect(0, 0, view.width + 1, view.height + 1);
  context.lineCap = context.lineJoin = "round";
}

class Painter {
  // `background` is a generator function and `foreground` a plain one, each of context and view.
  constructor(canvas, background, foreground) {
    Object.assign(this, { background, foreground, screen: canvas.getContext("2d") });
    [this.finished, this.unfinished] = [0, 1].map(() => ({
      context: document.createElement("canvas").getContext("2d", { willReadFrequently: true }),
    }));
  }

  show(view) {
    this.view = view;
    this.isStale = true;
    this.screen.canvas.ariaBusy = "true";
    this.request ??= requestAnimationFrame(() => this.frame());
  }

  frame() {
    if (!this.steps) {
      this.isStale = false;
      this.unfinished.view = this.view;
      prepare(this.unfinished.context, this.view);
      this.steps = this.background(this.unfinished.context, this.view);
    }
    if (this.paintSlice()) {
      [this.finished, this.unfinished] = [this.unfinished, this.finished];
      this.steps = null;
    }
    this.compose(this.finished.view ? this.finished : this.unfinished);
    const isBusy = Boolean(this.steps) || this.isStale;
    this.screen.canvas.ariaBusy = String(isBusy);
    this.request = isBusy ? requestAnimationFrame(() => this.frame()) : null;
  }

  // Returns whether the picture is finished.
  paintSlice() {
    const deadline = performance.now() + SLICE_MS;
    do {
      for (let i = 0; i < CHUNKS_PER_LOOK_AT_CLOCK; i++) if (this.steps.next().done) return true;
      this.unfinished.context.getImageData(0, 0, 1, 1); // or the browser puts the work off
    } while (performance.now() < deadline);
    return false;
  }

  compose({ context: { canvas }, view: old }) {
    const { screen, view } = this;
    const growth = view.scale / old.scale;
    const left = view.screenX(near(old.x, view.x)) - (growth * old.width) / 2;
    const top = view.screenY(old.y) - (growth * old.height) / 2;
    const [width, height] = [canvas.width, canvas.height].map((s) => (s * growth) / devicePixelRatio);
    prepare(screen, view);
    screen.drawImage(canvas, left, top, width, height);
    this.foreground(screen, view);
  }
}

