// The look of each layer, and the page's controls.

const byId = (id) => document.getElementById(id);
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const themeColour = (name) => getComputedStyle(document.body).getPropertyValue(name);

const [ROUTE, START, TARGET, INK] = ["--accent", "--start", "--target", "--ink"].map(themeColour);
const OTHER_ROUTE = "#86a4e6";
const TOP_ROAD = { colour: "#eba94f", width: 1.7 };
// The first is for roads that join two boundary vertices, whose cell the image does not name.
const CELL_COLOURS = [
  "#8a8a8a", "#d9736b", "#62a85c", "#c9a227", "#6d9bd1", "#b07cc6",
  "#45b0ab", "#e08f4d", "#d983b5", "#9aab3c", "#96785f",
];
const OVERLAY_COLOURS = {
  mainRoads: "#ecd0a6",
  boundaryEdges: "#2a1a5270",
  boundaryVertices: "#2a1a52",
  forward: START,
  backward: TARGET,
  read: "#e4daf5",
};
const STEP_METRES_PER_PIXEL = 1.2;

const scene = JSON.parse(byId("scene").textContent);
const canvas = byId("map");
const routes = await Layer.load(scene.routes);
const load = (layer) => Layer.load(layer, routes.x[0]);
const roads = await Promise.all(scene.roads.map(load));
const land = await Promise.all(scene.land.map((sheet) => LandSheet.load(sheet, routes.x[0])));
const overlays = {};
for (const [name, layer] of Object.entries(scene.overlays)) overlays[name] = await load(layer);

const panels = all("aside details");
const painter = new Painter(canvas, paintMap, paintChosenRoute);
let view = new View(0, 0, 1, canvas.clientWidth, canvas.clientHeight);
let chosenRoute = 0;
let chosenStep = null;

// Roads grow darker and wider with their level, and `inf` has a colour of its own.
function roadStyle(rank) {
  if (scene.hasInf && rank === roads.length - 1) return TOP_ROAD;
  const share = (rank + 1) / (roads.length - scene.hasInf);
  return { colour: `hsl(220 9% ${86 - 30 * share ** 1.5}%)`, width: 0.5 + 0.6 * share };
}

// The factor by which lines widen as the map comes closer.
function boldnessOf(view) {
  return Math.max(0.6, Math.min(4, (12 / view.metresPerPixel) ** 0.45));
}

function* paintMap(context, view) {
  const isOn = (id) => byId(id)?.checked;
  const [cells, boundary, touched] = ["cells", "boundary", "touched"].map(isOn);
  const boldness = boldnessOf(view);
  const dots = (name, radius) => overlays[name].dot(context, view, OVERLAY_COLOURS[name], radius);

  for (const sheet of land) yield* sheet.paint(context, view, boldness);
  if (overlays.mainRoads)
    yield* overlays.mainRoads.stroke(context, view, [OVERLAY_COLOURS.mainRoads], 1.3 * boldness);
  if (touched) yield* dots("read", 3 + 2.5 * boldness);
  for (const [rank, layer] of roads.entries()) {
    const { colour, width } = roadStyle(rank);
    yield* layer.stroke(context, view, cells ? CELL_COLOURS : [colour], width * boldness);
  }
  nameWaters(context, view, land);
  if (boundary) {
    yield* overlays.boundaryEdges.stroke(context, view, [OVERLAY_COLOURS.boundaryEdges], 0.8);
    yield* dots("boundaryVertices", 1.5 + boldness);
  }
  if (touched) {
    // The backward dots are smaller, so that a vertex settled both ways shows both.
    yield* dots("forward", 0.8 + boldness);
    yield* dots("backward", 0.4 + boldness);
  }
  if (routes.lines > 1) yield* routes.stroke(context, view, [OTHER_ROUTE], 2 + boldness);
}

function stepPlace(step) {
  return [Number(step.dataset.lon), projectLatitude(Number(step.dataset.lat))];
}

function paintChosenRoute(context, view) {
  const box = routes.box(chosenRoute, chosenRoute + 1);
  const width = 3 + 1.2 * boldnessOf(view);
  for (const [strokeStyle, lineWidth] of [["#fff", width + 3], [ROUTE, width]]) {
    Object.assign(context, { strokeStyle, lineWidth });
    context.beginPath();
    for (const shift of view.copiesOf(box)) routes.trace(context, view, chosenRoute, shift);
    context.stroke();
  }

  function marker([x, y], radius, fill, rim, rimWidth) {
    Object.assign(context, { fillStyle: fill, strokeStyle: rim, lineWidth: rimWidth });
    context.beginPath();
    context.arc(view.screenX(near(x, view.x)), view.screenY(y), radius, 0, 7);
    context.fill();
    context.stroke();
  }
  const point = (at) => [routes.x[at], routes.y[at]];
  const steps = all("button", panels[chosenRoute]);
  let last = point(routes.firstPoint[chosenRoute]);
  for (const place of steps.map(stepPlace)) {
    // Crowded markers would hide the line.
    if (Math.hypot(place[0] - last[0], place[1] - last[1]) * view.scale < 3 * width) continue;
    marker((last = place), 0.7 * width, "#fff", ROUTE, 1.5);
  }
  for (const step of steps.filter((step) => step.dataset.type === "via"))
    marker(stepPlace(step), 6, INK, "#fff", 2.5);
  marker(point(routes.firstPoint[chosenRoute + 1] - 1), 7, TARGET, "#fff", 2.5);
  marker(point(routes.firstPoint[chosenRoute]), 7, START, "#fff", 2.5);
  if (chosenStep) marker(stepPlace(chosenStep), 13, "#1a56db22", INK, 2.5);
}

function showScale() {
  const most = 180 * view.metresPerPixel;
  const power = 10 ** Math.floor(Math.log10(most));
  const metres = power * ([5, 2].find((factor) => factor * power <= most) ?? 1);
  const [amount, unit] = metres < 1000 ? [metres, "m"] : [metres / 1000, "km"];
  byId("scale").textContent = `${amount.toLocaleString("en")} ${unit}`;
  byId("scale").style.width = `${metres / view.metresPerPixel}px`;
}

function move(change) {
  view = change(view);
  painter.show(view);
  showScale();
}

function fitting(box) {
  const legend = byId("legend");
  return (view) => view.fitted(box, legend?.open && view.width > 600 ? legend.offsetWidth : 0);
}

function chooseStep(step) {
  chosenStep?.removeAttribute("aria-current");
  chosenStep = step;
  step?.setAttribute("aria-current", "step");
}

function chooseRoute(index) {
  chosenRoute = index;
  chooseStep(null);
  for (const panel of panels) panel.open = panel === panels[index];
  move(fitting(routes.box(index, index + 1)));
}

function showStep(step) {
  chooseStep(step);
  const [x, y] = stepPlace(step);
  move((view) => view.at(x, y));
  move((view) => view.zoomed(Math.max(1, view.metresPerPixel / STEP_METRES_PER_PIXEL)));
}

function paintLegend() {
  for (const swatch of all("#legend i")) {
    const { road, overlay } = swatch.dataset;
    const cells = `linear-gradient(90deg, ${CELL_COLOURS.slice(1, 5)})`;
    swatch.style.background = road ? roadStyle(+road).colour : (OVERLAY_COLOURS[overlay] ?? cells);
    if (road) swatch.style.height = `${Math.round(2.4 * roadStyle(+road).width)}px`;
  }
}

const fitAll = (view) => fitting(routes.box())(view);
listenToGestures(canvas, move);
listenToKeys(move, fitAll);
byId("zoom-in").addEventListener("click", () => move((view) => view.zoomed(2)));
byId("zoom-out").addEventListener("click", () => move((view) => view.zoomed(0.5)));
byId("fit").addEventListener("click", () => move(fitAll));
byId("legend")?.addEventListener("change", () => move((view) => view));
document.querySelector("aside").addEventListener("click", (event) => {
  const [summary, step] = ["summary", "button"].map((tag) => event.target.closest(tag));
  if (step) showStep(step);
  if (!summary) return;
  event.preventDefault();
  chooseRoute(panels.indexOf(summary.parentNode));
});
new ResizeObserver(() =>
  move(({ x, y, scale }) => new View(x, y, scale, canvas.clientWidth, canvas.clientHeight)),
).observe(canvas);

if (canvas.clientWidth <= 600) byId("legend")?.removeAttribute("open");
paintLegend();
move(fitAll);
