// Shows an explorer's picture. A round trip to the kernel is too slow for each move, so the frames
// along the slider in hand are fetched ahead, and the nearest is shown at once. When the sliders
// rest, the kernel draws their exact values at the density of the screen.

const MOST_FRAMES = 150; // along one slider
const BATCH = 6; // frames to a request: few, so that a cell never waits long for the kernel
const REST_MS = 150;
const LINGER_MS = 400;
const PLAY_MS = 28;
const TRAIL_MS = 300; // a drag goes about twice as far as it did in this time before a frame comes
const HEAD_START = 30; // frames in hand before playing, if they come within PATIENCE_MS
const PATIENCE_MS = 650;

// A blob's URL would load too late for a film: it is fetched from another of the browser's processes.
function urlOf({ buffer, byteOffset, byteLength }) {
  const bytes = new Uint8Array(buffer, byteOffset, byteLength);
  let text = "";
  for (let at = 0; at < byteLength; at += 8192) {
    text += String.fromCharCode.apply(null, bytes.subarray(at, at + 8192));
  }
  return `data:image/png;base64,${btoa(text)}`;
}

// The frames along one slider, with the others held at `values`.
class Reel {
  constructor(slider, axis, values) {
    const [min, max, step, base] = ["min", "max", "step", "base"].map((x) => slider.get(x));
    const steps = Math.floor((max - min) / step + 1e-6);
    const stride = step * Math.ceil(steps / MOST_FRAMES);
    Object.assign(this, { axis, values, min, stride, base, frames: new Map(), asked: new Set() });
    this.last = Math.floor((max - min) / stride + 1e-6);
  }
  placeOf(value) {
    const position = this.base ? Math.log(value) / Math.log(this.base) : value;
    return Math.min(Math.round((position - this.min) / this.stride), this.last);
  }
  valueAt(place) {
    const position = this.min + place * this.stride;
    return this.base ? this.base ** position : position;
  }
  serves(values) {
    return values.every((x, axis) => axis === this.axis || x === this.values[axis]);
  }
  nearest(place) {
    for (let gap = 0; gap <= this.last / 8; gap++) {
      const url = this.frames.get(place - gap) ?? this.frames.get(place + gap);
      if (url) return url;
    }
  }
  // In order for a film. For a drag, coarse to fine, and first the way that it is heading.
  wanted(here, heading, playing) {
    const fineness = (x) => [16, 8, 4, 2, 1].findIndex((spacing) => x % spacing === 0);
    const rank = (x) =>
      playing
        ? (x - here + this.last + 1) % (this.last + 1)
        : 1e6 * ((x - here) * heading < 0) + 1e3 * fineness(x) + Math.abs(x - here);
    const places = [...Array(this.last + 1).keys()].filter((x) => !this.asked.has(x));
    return places.sort((a, b) => rank(a) - rank(b)).slice(0, BATCH);
  }
}

async function render({ model, el }) {
  const found = (id) => id && model.widget_manager.get_model(id);
  const sliders = await Promise.all(model.get("slider_ids").map(found));
  const buttons = await Promise.all(model.get("button_ids").map(found));
  const image = Object.assign(new Image(), { alt: model.get("alt"), className: "widget-image" });
  image.style = "width: 100%; height: auto";
  el.append(image);

  const values = () => sliders.map((x) => x.get("value"));
  const pending = new Map(); // the requests that are out, with what to do with their frames
  let reel, shown, resting, lingering, film;
  let heading = 0;
  let trail = []; // when and where the slider in hand has lately been
  let moves = 0;

  function request(list, density, receive) {
    const id = Math.random();
    pending.set(id, { receive, left: list.length });
    model.send({ id, values: list, density });
  }

  function receive({ id, index }, [png]) {
    const waiting = pending.get(id);
    if (!waiting) return; // another view's
    if (--waiting.left === 0) pending.delete(id);
    waiting.receive(index, png);
    fetchAhead();
  }

  function showExact(png) {
    image.src = shown = urlOf(png);
    image.dataset.exact = "yes";
  }

  function showNearest() {
    const url = reel.nearest(reel.placeOf(values()[reel.axis]));
    if (url && url !== shown) image.src = shown = url;
  }

  function rest() {
    const when = moves;
    request([values()], devicePixelRatio, (_, png) => when === moves && png && showExact(png));
  }

  function fetchAhead() {
    while (reel && pending.size < (film ? 3 : 2)) {
      const mine = reel;
      const here = mine.placeOf(values()[mine.axis]);
      const playing = buttons[mine.axis] && (film || !heading);
      trail = trail.filter(([when]) => when > performance.now() - TRAIL_MS);
      const lead = playing || !trail.length ? 0 : 2 * (here - trail[0][1]);
      const places = mine.wanted(here + lead, heading, playing);
      if (!places.length) return;
      places.forEach((x) => mine.asked.add(x));
      const list = places.map((x) => mine.values.with(mine.axis, mine.valueAt(x)));
      request(list, 0, (index, png) => {
        if (mine !== reel) return;
        mine.frames.set(places[index], png && urlOf(png));
        if (!image.dataset.exact) showNearest();
      });
    }
  }

  function takeHold(axis) {
    if (reel?.axis !== axis || !reel.serves(values())) {
      reel = new Reel(sliders[axis], axis, values());
      heading = 0;
      trail = [];
    }
    fetchAhead();
  }

  function moved(axis) {
    const step = sliders[axis].get("value") - sliders[axis].previous("value");
    moves++;
    delete image.dataset.exact;
    if (reel?.axis === axis) heading = Math.sign(step);
    takeHold(axis);
    trail.push([performance.now(), reel.placeOf(values()[axis])]);
    trail = trail.slice(-60);
    showNearest();
    clearTimeout(resting);
    resting = setTimeout(() => film || rest(), REST_MS);
  }

  function slideTo(axis, value) {
    const slider = sliders[axis];
    // Each message makes JupyterLab redraw its status, so the kernel hears only of a film's end.
    // The slider's view would send one too, whenever its rounding differs from ours.
    const continuous = slider.get("continuous_update");
    slider.attributes.continuous_update &&= !film;
    slider.set("value", value);
    slider.attributes.continuous_update = continuous;
    if (!film) slider.save_changes();
  }

  // The button's own clock is switched off: this one waits for a frame that has not come yet.
  function play(axis) {
    const button = buttons[axis];
    film = clearInterval(film);
    if (!button.get("playing")) {
      sliders[axis].save_changes();
      return rest();
    }
    const latest = performance.now() + PATIENCE_MS;
    let started = false;
    film = setInterval(() => {
      takeHold(axis);
      let next = reel.placeOf(values()[axis]) + 1;
      if (next > reel.last && !button.get("repeat")) return button.pause();
      next %= reel.last + 1;
      started ||= reel.frames.has(Math.min(next + HEAD_START, reel.last));
      started ||= performance.now() > latest;
      if (started && reel.frames.has(next)) slideTo(axis, reel.valueAt(next));
    }, Math.min(Math.max(PLAY_MS, 2000 / button.get("max")), 250));
    takeHold(axis);
  }

  // Python has drawn it anew, perhaps from other data.
  function redrawn() {
    moves++;
    reel = undefined;
    clearTimeout(resting);
    showExact(model.get("value"));
    sharpen.disconnect();
    if (devicePixelRatio > 1) sharpen.observe(image);
  }
  const sharpen = new IntersectionObserver(([seen]) => {
    if (!seen.isIntersecting) return;
    sharpen.disconnect();
    rest();
  });

  // A reader who stops at a film is likely to play it, so an idle kernel makes it ready.
  const watcher = new IntersectionObserver((changes) => {
    clearInterval(lingering);
    const axis = buttons.findIndex(Boolean);
    if (axis < 0 || !changes.at(-1).isIntersecting) return;
    let wasIdle = false;
    lingering = setInterval(() => {
      const isIdle = model.widget_manager.kernel?.status === "idle";
      if (!reel && wasIdle && isIdle) takeHold(axis);
      wasIdle = isIdle;
    }, LINGER_MS);
  });
  watcher.observe(image);

  function reachFor({ target }) {
    const explorer = target.closest?.(".sdofkit-explorer");
    if (!explorer?.contains(el)) return;
    explorer.dataset.lmSuppressShortcuts = "true"; // the arrow keys are the slider's
    const axis = sliders.findIndex((_, index) => target.closest(`.sdofkit-slider-${index}`));
    if (axis < 0) return;
    if (target.role === "slider") target.ariaLabel = sliders[axis].get("description");
    if (!film) takeHold(axis);
  }

  const listeners = [
    [model, "msg:custom", receive],
    [model, "change:value", redrawn],
    ...sliders.map((slider, axis) => [slider, "change:value", () => moved(axis)]),
  ];
  buttons.forEach((button, axis) => {
    if (!button) return;
    const [min, step] = ["min", "step"].map((x) => sliders[axis].get(x));
    const frame = () => Math.round((sliders[axis].get("value") - min) / step);
    const follow = (_, to) => to !== frame() && slideTo(axis, min + to * step);
    listeners.push(
      [button, "change:playing", () => play(axis)],
      [button, "change:value", follow],
      [sliders[axis], "change:value", () => button.set("value", frame())],
    );
  });
  for (const [source, event, listener] of listeners) source.on(event, listener);
  for (const event of ["pointerover", "focusin"]) document.addEventListener(event, reachFor);
  redrawn();

  return () => {
    for (const [source, event, listener] of listeners) source.off(event, listener);
    for (const event of ["pointerover", "focusin"]) document.removeEventListener(event, reachFor);
    clearInterval(film);
    clearInterval(lingering);
    sharpen.disconnect();
    watcher.disconnect();
    reel = undefined;
  };
}

export default { render };
