// The controls, and the numbers under the pointer. Text reaches the page only as text nodes.

const byId = (id) => document.getElementById(id);
const views = [];
let pointedPanel = null;

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

// rounded writes x to a multiple of 10^exponent.
function rounded(x, exponent) {
  if (Number.isNaN(x)) return "missing";
  const step = 10 ** exponent;
  const value = Math.round(x / step) * step + 0; // no minus before a zero
  if (Math.abs(exponent) <= 8) return value.toFixed(Math.max(0, -exponent));
  return value ? value.toExponential(Math.max(0, decade(value) - exponent)) : "0";
}

const decade = (x) => Math.floor(Math.log10(Math.abs(x)));

// readings returns a name and a text for each number at a place. None has more digits than the page holds.
function readings(place) {
  const [lower, upper] = [valuesAt(gallery.lower, place), valuesAt(gallery.upper, place)];
  const finest = (layer, c) => Math.max(layer.exponent, decade(upper[c] - lower[c]) - 2);
  const list = (layer, text) => valuesAt(layer, place).map(text).join(", ");
  const name = (layer, title) => (layer.binned ? `${title}, averaged over ${blockAt(layer, place)}` : title);
  const result = [
    [name(observation, "Observation"), list(observation, (x, c) => rounded(x, Math.max(observation.exponent, Math.min(0, finest(observation, c)))))],
    [name(mean, "Mean"), list(mean, (x, c) => rounded(x, finest(mean, c)))],
    [
      mean.binned ? `Those pixels' own ${gallery.level} intervals, on average` : `${gallery.level} interval`,
      list(mean, (_, c) => `${rounded(lower[c], finest(mean, c))} to ${rounded(upper[c], finest(mean, c))}`),
    ],
  ];
  if (pointedPanel !== observation && pointedPanel !== mean) {
    const title = pointedPanel.title + (pointedPanel.channels < mean.channels ? " (mean of the colours)" : "");
    result.push([name(pointedPanel, title), list(pointedPanel, (x) => rounded(x, Math.max(pointedPanel.exponent, decade(x) - 4)))]);
  }
  return result;
}

const axisNames = ["plane", "row", "column"];
const shownAxes = isStack ? [PLANE, ROW, COLUMN] : [ROW, COLUMN];

// blockAt names the pixels that a layer's value at a place stands for.
function blockAt(layer, place) {
  return shownAxes
    .filter((axis) => layer.block[axis] > 1)
    .map((axis) => {
      const first = place[axis] - (place[axis] % layer.block[axis]);
      return `${axisNames[axis]}s ${first}–${Math.min(first + layer.block[axis], frame[axis]) - 1}`;
    })
    .join(", ");
}

function showReadout() {
  const place = state.pointer;
  if (!place) return byId("readout").replaceChildren(element("span", "Point at a pixel to see its value and its interval."));
  byId("readout").replaceChildren(
    element("span", "At ", element("b", shownAxes.map((axis) => `${axisNames[axis]} ${place[axis]}`).join(", "))),
    ...readings(place).map(([name, text]) => element("span", `${name}: `, element("b", text))),
  );
}

function showBars() {
  document.querySelectorAll(".panel .ends").forEach((ends, k) => {
    const { Range: [black, white], Softening: softening } = stretchOf(panels[k]);
    const digits = (x, count) => String(Number(x.toPrecision(count)));
    const middle = black + softening * Math.sinh(Math.asinh((white - black) / softening) / 2);
    const labels = softening ? [digits(black, 5), `${digits(middle, 3)} (asinh)`, digits(white, 5)] : [digits(black, 5), digits(white, 5)];
    ends.replaceChildren(...labels.map((label) => element("span", label)));
  });
}

let drawing = 0;

// update shows the state: the text at once, and the canvases at the next frame.
function update() {
  byId("zoom").value = `${Number(state.zoom.toPrecision(2))}×`;
  byId("viewer").classList.toggle("zoomed", state.zoom > 1);
  if (isStack) byId("plane").value = byId("plane-number").value = state.cut[PLANE];
  showReadout();
  cancelAnimationFrame(drawing);
  drawing = requestAnimationFrame(() => views.forEach((view) => view.draw()));
}

// zoom magnifies by a factor, and keeps still what lies under a mouse event in a view, if there is one.
function zoom(factor, view, event) {
  const fixed = view?.pointAt(event);
  for (const each of views.slice(0, isStack ? 3 : 1)) each.move(0, 0); // brings the centre within reach
  state.zoom = clamp(state.zoom * factor, 1, Math.max(2, ...frame.map((side) => side / 4)));
  if (!view) return;
  const drifted = view.pointAt(event);
  view.move(...[view.across, view.down].map((axis) => (drifted[axis] - fixed[axis]) * view.ruler(axis).scale));
}

function on(target, type, handle) {
  target.addEventListener(type, (event) => (handle(event), update()), { passive: type === "scroll" });
}

function addView(...settings) {
  const view = new View(...settings);
  const { canvas } = view;
  views.push(view);
  let drag = null;
  const point = (event) => ([state.pointer, pointedPanel] = [view.placeAt(event), view.shown[0]]);
  on(canvas, "pointerdown", (event) => {
    if (event.button !== 0) return;
    canvas.setPointerCapture(event.pointerId);
    drag = { last: event, distance: 0 };
    point(event);
  });
  on(canvas, "pointermove", (event) => {
    if (drag) {
      const [right, down] = [event.clientX - drag.last.clientX, event.clientY - drag.last.clientY];
      view.move(right, down);
      drag = { last: event, distance: drag.distance + Math.hypot(right, down) };
    }
    point(event);
  });
  on(canvas, "pointerup", (event) => {
    if (drag?.distance < 4) state.cut = view.placeAt(event) ?? state.cut;
  });
  on(canvas, "lostpointercapture", () => (drag = null));
  on(canvas, "pointerleave", (event) => {
    if (event.pointerType === "mouse") state.pointer = null; // a finger's reading stays
  });
  on(canvas, "dblclick", (event) => zoom(event.shiftKey ? 0.5 : 2, view, event));
  on(canvas, "wheel", (event) => {
    if (!event.ctrlKey && !event.metaKey) return; // the page scrolls
    event.preventDefault();
    zoom(2 ** (clamp(-event.deltaY, -25, 25) / 50), view, event);
    point(event);
  });
  on(canvas, "keydown", (event) => {
    const way = { ArrowLeft: [40, 0], ArrowRight: [-40, 0], ArrowUp: [0, 40], ArrowDown: [0, -40] }[event.key];
    if (!way || state.zoom === 1) return;
    event.preventDefault();
    view.move(...way);
  });
}

function addComparison() {
  const pair = [observation, mean];
  addView(byId("front"), pair);
  let [width, height] = [1, 1 / shapeOf(COLUMN, ROW)];
  if (isStack) {
    addView(byId("below"), pair, COLUMN, PLANE);
    addView(byId("beside"), pair, PLANE, ROW);
    const beside = height * shapeOf(PLANE, ROW);
    byId("comparison").style.gridTemplateColumns = `${100 / beside}fr 100fr`;
    [width, height] = [width + beside, height + 1 / shapeOf(COLUMN, PLANE)];
    byId("plane").max = frame[PLANE] - 1;
    on(byId("plane"), "input", ({ target }) => (state.centre[PLANE] = state.cut[PLANE] = target.valueAsNumber));
  }
  byId("comparison").style.maxWidth = `max(300px, ${(72 * width) / height}vh)`;
  on(byId("split"), "input", ({ target }) => (state.split = target.valueAsNumber));
}

await decodeAll();
addComparison();
document.querySelectorAll(".panel img").forEach((preview, k) => {
  const canvas = element("canvas");
  preview.replaceWith(canvas);
  addView(canvas, [panels[k]]);
  canvas.style.maxHeight = "80vh";
});
on(byId("zoom-in"), "click", () => zoom(2));
on(byId("zoom-out"), "click", () => zoom(0.5));
on(byId("zoom-fit"), "click", () => zoom(0));
on(byId("stretch"), "change", ({ target }) => {
  state.stretch = target.selectedIndex;
  showBars();
});
for (const type of ["resize", "scroll"]) on(window, type, () => {});
Object.assign(state, { stretch: byId("stretch").selectedIndex, split: byId("split").valueAsNumber }); // a reload keeps them
byId("still").hidden = true;
byId("tools").hidden = byId("comparison").hidden = false;
showBars();
update();
