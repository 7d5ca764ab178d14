// Names the unit under the pointer in a plot, and shows its readings on a click or on Enter.
// The plots come from qualify/render/html. Pages replace them at any time, so all listeners are on the document.

const REACH_PX = 24;
const TIP_GAP_PX = 12;
const BETWEEN_VALUES = "|";
const KEYS_HINT = "↑ ↓ unit · ← → point · Enter opens";
const HIDDEN_CHARACTERS = /\p{C}/gu; // some would turn the text round
const byName = new Intl.Collator("en", { numeric: true });

const shapesByArea = new WeakMap();
let chosen = null; // { area, shape, index }
let dialog = null;

function element(tag, className, text) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  if (text) made.textContent = text;
  return made;
}

// What a plot holds

// Returns each point as shares of the frame, from its left and its top.
function placesOf(node) {
  if (!node.hasAttribute("points")) {
    return [["x", "y"].map((name) => parseFloat(node.getAttribute(name)) / 100)];
  }
  const frame = node.ownerSVGElement.viewBox.baseVal;
  return Array.from(node.points, (point) => [point.x / frame.width, point.y / frame.height]);
}

function shapeOf(node, number) {
  const { test, unit, label, x, y } = node.dataset;
  return {
    node,
    test: test && decodeURIComponent(test),
    unit: unit && decodeURIComponent(unit),
    label,
    owner: unit === undefined ? number : JSON.stringify([test, unit]),
    places: placesOf(node),
    xTexts: x.split(BETWEEN_VALUES),
    yTexts: y.split(BETWEEN_VALUES),
  };
}

// Those of one unit stand together, in the order of the serial numbers.
function shapesOf(area) {
  if (!shapesByArea.has(area)) {
    const shapes = Array.from(area.querySelectorAll("[data-x]"), shapeOf);
    shapes.sort(
      (one, other) =>
        byName.compare(one.unit ?? "", other.unit ?? "") || byName.compare(one.test ?? "", other.test ?? ""),
    );
    shapesByArea.set(area, shapes);
  }
  return shapesByArea.get(area);
}

function shapesOfOwner(area, shape) {
  return shapesOf(area).filter((each) => each.owner === shape.owner);
}

function axisLabels(area) {
  const frame = area.closest(".plot-frame");
  return [".plot-x-label", ".plot-y-label"].map((name) => frame.querySelector(name).textContent);
}

function nameOf(shape) {
  if (shape.unit === undefined) return shape.label || "Point";
  return `Unit ${shape.unit}, test ${shape.test}`.replace(HIDDEN_CHARACTERS, "\ufffd");
}

// Finding the point

function distanceToSegment([fromX, fromY], [toX, toY]) {
  const [alongX, alongY] = [toX - fromX, toY - fromY];
  const share = -(fromX * alongX + fromY * alongY) / (alongX ** 2 + alongY ** 2 || 1);
  const within = Math.min(1, Math.max(0, share));
  return Math.hypot(fromX + within * alongX, fromY + within * alongY);
}

function indexOfLeast(values) {
  return values.reduce((least, value, index) => (value < values[least] ? index : least), 0);
}

function nearest(area, event) {
  const box = area.getBoundingClientRect();
  let found = null;
  let leastPx = REACH_PX;
  for (const shape of shapesOf(area)) {
    const offsets = shape.places.map(([across, down]) => [
      box.left + across * box.width - event.clientX,
      box.top + down * box.height - event.clientY,
    ]);
    const distances = offsets.map((offset, index) => distanceToSegment(offset, offsets[index + 1] ?? offset));
    const distancePx = distances[indexOfLeast(distances)];
    if (distancePx < leastPx) {
      leastPx = distancePx;
      found = { area, shape, index: indexOfLeast(offsets.map((offset) => Math.hypot(...offset))) };
    }
  }
  return found;
}

function nextPoint({ area, shape, index }, step) {
  if (shape.places[index + step]) return { area, shape, index: index + step };
  const shapes = shapesOf(area);
  const next = shapes.at((shapes.indexOf(shape) + step) % shapes.length);
  return { area, shape: next, index: step > 0 ? 0 : next.places.length - 1 };
}

// Stays at the same time, so that units can be compared.
function nextUnit({ area, shape, index }, step) {
  const owners = [...new Set(shapesOf(area).map((each) => each.owner))];
  const owner = owners.at((owners.indexOf(shape.owner) + step) % owners.length);
  const next = shapesOf(area).find((each) => each.owner === owner);
  const [across] = shape.places[index];
  return { area, shape: next, index: indexOfLeast(next.places.map(([each]) => Math.abs(each - across))) };
}

function firstPoint(area) {
  const [shape] = shapesOf(area);
  return { area, shape, index: shape.places.length - 1 };
}

const MOVES = new Map([
  ["ArrowRight", (from) => nextPoint(from, 1)],
  ["ArrowLeft", (from) => nextPoint(from, -1)],
  ["ArrowDown", (from) => nextUnit(from, 1)],
  ["ArrowUp", (from) => nextUnit(from, -1)],
]);

// Showing it

function overlay(area, className) {
  return area.querySelector(`.${className}`) ?? area.appendChild(element("div", className));
}

function valueLines({ area, shape, index }) {
  const values = [shape.xTexts[index], shape.yTexts[index]];
  return axisLabels(area)
    .map((label, axis) => (values[axis] && label ? `${label}: ${values[axis]}` : values[axis]))
    .filter(Boolean);
}

// The label of plain traces only counts the units, unless it tells a unit's lines apart.
function labelSaysMore({ area, shape }) {
  if (shape.unit === undefined || !shape.label) return false;
  const isPlainTrace = shape.node.classList.contains("plot-trace");
  return !isPlainTrace || shapesOfOwner(area, shape).some((each) => each.label !== shape.label);
}

// The label of readings is a noun, which says nothing by itself. The others describe the unit or its line.
function labelLine(shape) {
  return shape.node.classList.contains("plot-readings") ? `Plotted: ${shape.label}` : shape.label;
}

function showTip(point, hint) {
  const { area, shape, index } = point;
  const tip = overlay(area, "plot-tip");
  tip.setAttribute("role", "status");
  const lines = valueLines(point);
  if (!lines.length) lines.push("The line leaves the plot here.");
  if (labelSaysMore(point)) lines.push(labelLine(shape));
  tip.replaceChildren(element("strong", "", nameOf(shape)), ...lines.map((line) => element("div", "", line)));
  if (hint) {
    tip.appendChild(element("div", "plot-hint", hint)).setAttribute("aria-hidden", "true");
  }

  const [across, down] = shape.places[index];
  const [xPx, yPx] = [across * area.clientWidth, down * area.clientHeight];
  const left = across < 0.5 ? xPx + TIP_GAP_PX : xPx - TIP_GAP_PX - tip.offsetWidth;
  const top = down < 0.5 ? yPx + TIP_GAP_PX : yPx - TIP_GAP_PX - tip.offsetHeight;
  const withinLeft = Math.max(0, Math.min(left, area.clientWidth - tip.offsetWidth));
  Object.assign(tip.style, { left: `${withinLeft}px`, top: `${top}px` });
  Object.assign(overlay(area, "plot-ring").style, { left: `${xPx}px`, top: `${yPx}px` });
}

function drawOnTop({ node }) {
  if (!node.hasAttribute("points")) return; // a marker has the ring
  const copy = node.cloneNode();
  copy.removeAttribute("data-x");
  copy.classList.add("plot-chosen");
  node.parentNode.append(copy);
}

function choose(point, hint) {
  if (chosen) {
    chosen.area.classList.remove("plot-has-choice");
    chosen.area.querySelectorAll(".plot-chosen").forEach((node) => node.remove());
  }
  chosen = point;
  if (!point) return;
  point.area.classList.add("plot-has-choice");
  shapesOfOwner(point.area, point.shape).forEach(drawOnTop);
  showTip(point, hint);
}

// The readings

function plottedPoints({ area, shape }) {
  const table = element("table");
  const headers = table.createTHead().insertRow();
  const [xLabel, yLabel] = axisLabels(area);
  const rows = shapesOfOwner(area, shape)
    .flatMap((each) => each.places.map((_, index) => [each.label, each.xTexts[index], each.yTexts[index]]))
    .filter(([, x, y]) => x || y);
  const labels = ["Drawn as", xLabel || "When", yLabel];
  const columns = [0, 1, 2].filter((column) => rows.some((row) => row[column]));
  for (const column of columns) {
    headers.appendChild(element("th", "", labels[column])).scope = "col";
  }
  const body = table.createTBody();
  for (const row of rows) {
    body.insertRow().append(...columns.map((column) => element("td", "", row[column])));
  }
  const region = element("div", "doc-table");
  region.tabIndex = 0;
  region.setAttribute("role", "group");
  region.setAttribute("aria-label", "Table: plotted points");
  region.append(table);
  const content = element("div", "doc");
  const title = area.closest(".plot").querySelector("figcaption").textContent;
  content.append(element("h3", "doc-heading", `As plotted in “${title}”`), region);
  return content;
}

// Returns the place for its content.
function openDialog(title) {
  dialog?.remove();
  dialog = element("dialog", "plot-dialog");
  dialog.setAttribute("aria-label", title);
  const close = element("button", "", "Close");
  close.type = "button";
  close.addEventListener("click", () => dialog.close());
  const top = element("div", "plot-dialog-top");
  top.append(element("h2", "", title), close);
  const content = element("div", "plot-dialog-content");
  dialog.append(top, content);
  document.body.append(dialog);
  dialog.showModal();
  return content;
}

async function fetchReadings(address, shape) {
  const url = new URL(address, window.location.href);
  url.searchParams.set("test", shape.test);
  url.searchParams.set("unit", shape.unit);
  const response = await fetch(url, { cache: "no-store", redirect: "error" });
  if (!response.ok) throw new Error(`status ${response.status}`);
  return response.text();
}

async function open(point) {
  const content = openDialog(nameOf(point.shape));
  const address = point.area.closest("[data-readings-url]")?.dataset.readingsUrl;
  if (!address || point.shape.unit === undefined) {
    content.append(plottedPoints(point));
    return;
  }
  content.appendChild(element("p", "waiting", "Reading the data…")).setAttribute("role", "status");
  try {
    content.innerHTML = await fetchReadings(address, point.shape); // our own page, with its text escaped
  } catch {
    const message = element("p", "notice bad", "The readings could not be fetched. Load the page anew, and try again.");
    message.setAttribute("role", "alert");
    content.replaceChildren(message, plottedPoints(point));
  }
}

// Listening

function areaOf(event) {
  return event.target.closest?.(".plot-area[tabindex]") ?? null;
}

document.addEventListener("pointermove", (event) => {
  const area = areaOf(event);
  if (area) {
    choose(nearest(area, event));
  } else if (chosen && !chosen.area.matches(":focus-visible") && !dialog?.open) {
    choose(null);
  }
});

document.addEventListener("click", (event) => {
  if (event.target === dialog) dialog.close(); // only its backdrop is not covered by what it holds
  const area = areaOf(event);
  if (!area) return;
  choose(nearest(area, event));
  if (chosen) open(chosen);
});

document.addEventListener("focusin", (event) => {
  const area = areaOf(event);
  if (area?.matches(":focus-visible")) {
    choose(chosen?.area === area ? chosen : firstPoint(area), KEYS_HINT);
  } else if (!area && !dialog?.open) {
    choose(null);
  }
});

document.addEventListener("keydown", (event) => {
  const area = areaOf(event);
  if (!area || event.altKey || event.ctrlKey || event.metaKey) return;
  const point = chosen?.area === area ? chosen : null;
  if (MOVES.has(event.key)) {
    choose(point ? MOVES.get(event.key)(point) : firstPoint(area), KEYS_HINT);
  } else if ((event.key === "Enter" || event.key === " ") && point) {
    open(point);
  } else if (event.key === "Escape" && point) {
    choose(null);
  } else {
    return;
  }
  event.preventDefault();
});
