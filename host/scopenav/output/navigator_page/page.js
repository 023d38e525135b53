
// Joins the controls to the navigator. Its clock moves a second with each fix.

const KEYBOARD = {
  ArrowUp: "up", ArrowDown: "down", ArrowLeft: "left", ArrowRight: "right", Enter: "select",
  Escape: "back", Backspace: "back", "+": "in", "=": "in", "-": "out",
};
// After a key, time passes at its real pace, or menus would close under the user's hand.
const UNHURRIED_MS = 5000;
const DRAGGED_FIX_MS = 100;
const SCREEN_ROOM = 320;

const byId = (id) => document.getElementById(id);
const given = JSON.parse(byId("given").textContent);

function decoded(text) {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = letters.charCodeAt(i);
  return bytes;
}

function formatBytes(bytes) {
  if (bytes < 1024) return `${bytes} bytes`;
  return bytes < 2 ** 20 ? `${(bytes / 1024).toFixed(1)} KiB` : `${(bytes / 2 ** 20).toFixed(1)} MiB`;
}

const formatReads = (reads, bytes) => `${reads.toLocaleString("en")} (${formatBytes(bytes)})`;

class Bench {
  async open(content) {
    const { map, course, journalBytes, start, track } = given;
    this.module = await WebAssembly.compile(decoded(given.module));
    this.files = {
      map: { name: map.name, content },
      course: course && { name: course.name, content: decoded(course.content) },
      journal: { content: new Uint8Array(journalBytes).fill(0xff), written: 0 },
    };
    const world = new World(await Machine.start(this.module, this.files));
    this.rider = new Rider(world, start, track);
    this.buzzer = new Buzzer();
    this.overview = new Overview(byId("overview"), world, this.rider, {
      onDrag: (position) => this.drag(position),
      onChoose: ({ lat, lon }) => this.go([lat, lon]),
    });
    this.timeS = Math.floor(Date.now() / 1000);
    await this.powerOn(true);
    this.listen();
    byId("controls").disabled = false;
  }

  async powerOn(isFirst) {
    const machine = await Machine.start(this.module, this.files);
    const screen = given.screens[byId("screens").selectedIndex];
    this.ram = +byId("rams").value;
    this.handheld = new Handheld(machine, byId("screen"), screen, this.ram, given);
    const scale = Math.max(SCREEN_ROOM / screen[0], 1);
    byId("screen").style.width = `${screen[0] * (scale < 2 ? scale : Math.floor(scale))}px`;
    byId("screen").classList.toggle("enlarged", scale >= 2);
    if (isFirst && given.pixelDm) this.handheld.calls.zoom(given.pixelDm);
    if (isFirst && given.course) this.handheld.calls.go_along();
    if (isFirst && given.target) this.handheld.go(given.target.position, given.target.name);
    this.giveFix();
  }

  listen() {
    for (const button of document.querySelectorAll("[data-key]"))
      button.onclick = () => this.press(button.dataset.key);
    document.onkeydown = (event) => {
      const isTaken = event.target.matches(event.key === "Enter" ? "button, select, input" : "select");
      if (!KEYBOARD[event.key] || isTaken || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      this.press(KEYBOARD[event.key]);
    };
    // What the mouse has used must not keep the keyboard from the navigator.
    document.onclick = ({ target, detail }) => detail && target.matches("button, input") && target.blur();
    byId("screens").onchange = byId("rams").onchange = ({ target }) => {
      if (!target.matches(":focus-visible") || target.matches(":hover")) target.blur();
      this.handheld.calls.flush_journal();
      this.powerOn().catch(complain);
    };
    byId("cut").onclick = async () => {
      await this.powerOn().catch(complain);
      this.tell("The power is back. The navigator knows only what its journal held.");
    };
    byId("ride").onclick = () => this.setRiding(!this.isRiding);
    byId("pace").onchange = ({ target }) => target.matches(":hover") && target.blur();
    byId("sound").onchange = () => this.buzzer.enable();
    byId("nearer").onclick = () => this.overview.zoom(0.5);
    byId("farther").onclick = () => this.overview.zoom(2);
  }

  tell(news) {
    byId("news").textContent = news;
  }

  press(key) {
    this.unhurriedUntil = performance.now() + UNHURRIED_MS;
    this.handheld.press(key);
    this.settle(0);
  }

  go(position) {
    this.handheld.go(position, "");
    this.rider.isOnTrack = false;
    this.settle(0);
  }

  drag(position) {
    this.setRiding(false);
    this.rider.moveTo(position);
    this.overview.redraw();
    if (!this.isDragged) this.waitForFix(DRAGGED_FIX_MS);
    this.isDragged = true;
  }

  setRiding(wanted) {
    if (wanted) this.rider.heed(this.handheld.figures);
    this.isRiding = wanted && this.rider.hasWay;
    const isStuck = wanted && !this.isRiding;
    this.tell(isStuck ? "There is no way to ride. Choose a place with OK, or double-click one." : "");
    byId("ride").textContent = this.isRiding ? "Stop" : "Ride";
    this.unhurriedUntil = 0;
    if (this.isRiding) this.waitForFix(0);
  }

  waitForFix(milliseconds) {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      if (this.isRiding && this.rider.hasWay) {
        this.rider.rideASecond();
        this.overview.keepRiderInSight();
      } else if (!this.isDragged) {
        this.rider.stand();
      }
      this.isDragged = false;
      this.giveFix();
    }, milliseconds);
  }

  giveFix() {
    this.handheld.fix(this.rider.fix, this.timeS++);
    const figures = this.settle(1000);
    if (this.isRiding && (figures.hasArrived || !figures.trip) && !this.rider.hasWay)
      this.setRiding(false);
    const isHurried = this.isRiding && !(performance.now() < this.unhurriedUntil);
    this.waitForFix(1000 / (isHurried ? +byId("pace").value : 1));
  }

  settle(laterMs) {
    const { handheld } = this;
    for (const cue of handheld.run(laterMs)) {
      byId("cue").textContent = CUE_NAMES[cue] ?? "Another";
      if (byId("sound").checked && this.buzzer.audio)
        this.buzzer.play((ms) => handheld.calls.cue_pitch(cue, ms));
    }
    const { figures, machine, latest } = handheld;
    if (!this.overview.grip?.isRider) this.rider.heed(figures);
    this.overview.redraw();
    byId("page").dataset.state = figures.hasArrived ? "arrived" : figures.trip ? "trip" : "ready";
    byId("screen").classList.toggle("dimmed", !!figures.isDimmed);
    byId("meter").value = figures.neededBytes / this.ram;
    byId("needed").textContent = `${formatBytes(figures.neededBytes)} of ${formatBytes(this.ram)}`;
    byId("peak").textContent = formatBytes(figures.peakBytes);
    byId("own").textContent = formatBytes(figures.ownBytes);
    byId("reads").textContent = formatReads(machine.reads, machine.bytesRead);
    byId("latest").textContent = formatReads(latest.reads, latest.bytes);
    byId("written").textContent = formatBytes(this.files.journal.written);
    return figures;
  }
}

function complain(error) {
  byId("problem").textContent = error.message;
}

async function openChosen(file) {
  const prefix = decoded(given.map.prefix);
  const start = new Uint8Array(await file.slice(0, prefix.length).arrayBuffer());
  if (file.size !== given.map.bytes || prefix.some((byte, i) => byte !== start[i]))
    throw new Error(`${file.name} is not the map that this page was written for.`);
  byId("problem").textContent = "";
  await new Bench().open(new Uint8Array(await file.arrayBuffer()));
  byId("chooser").hidden = true;
}

if (!globalThis.WebAssembly) {
  complain(new Error("This browser has WebAssembly switched off, and the navigator needs it."));
} else if (given.map.content) {
  new Bench().open(decoded(given.map.content)).catch(complain);
} else {
  byId("chooser").hidden = false;
  byId("file").onchange = ({ target }) => target.files[0] && openChosen(target.files[0]).catch(complain);
}
