// Sorts tables and shows values on hover. Users' text only ever goes into textContent.
"use strict";

function sortBy(heading) {
  const ascending = heading.getAttribute("aria-sort") !== "ascending";
  for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", ascending ? "ascending" : "descending");
  const body = heading.closest("table").tBodies[0];
  const number = (cell) => Number(cell.title.replace("inf", "Infinity"));
  const order = new Intl.Collator("en", { numeric: true });
  const cells = Array.from(body.rows, (row) => row.cells[heading.cellIndex]);
  cells.sort((a, b) => {
    const [one, other] = [a.textContent.trim(), b.textContent.trim()];
    if (!one || !other) return !one - !other; // Empty cells go last either way.
    return (ascending ? 1 : -1) * (a.title ? number(a) - number(b) : order.compare(one, other));
  });
  body.append(...cells.map((cell) => cell.parentNode));
}

function show(axis, value) {
  if (value === null) return "no value";
  if (axis.kind === "category") return axis.categories[Math.round(value)];
  if (axis.kind === "date") return new Date(value * 864e5).toJSON()?.slice(0, 10);
  if (axis.percent) return `${show({}, Number((100 * value).toPrecision(5)))}%`;
  if (value !== 0 && Math.abs(value) < 1e-5) return value.toExponential();
  return value.toLocaleString("en", { maximumSignificantDigits: 9 });
}

const labelled = (label, text) => (label ? `${label}: ${text}` : text);
const xOf = (series, i) => (Array.isArray(series.x) ? series.x[i] : series.x + i);

// A function from an axis's values to pixels.
function placer(axis, low, high, from, to) {
  const warp = axis.kind === "log" ? Math.log : Number;
  return (value) => from + ((to - from) * (warp(value) - warp(low))) / (warp(high) - warp(low));
}

function readCell(panel, placeX, placeY, x, y) {
  const { cells } = panel;
  const find = (edges, place, at) =>
    edges.findIndex((edge, i) => (place(edge) - at) * (place(edges[i + 1]) - at) <= 0);
  const [column, row] = [find(cells.x, placeX, x), find(cells.y, placeY, y)];
  if (column < 0 || row < 0) return null;
  const middle = (edges, i) => Number(((edges[i] + edges[i + 1]) / 2).toPrecision(5));
  const [midX, midY] = [middle(cells.x, column), middle(cells.y, row)];
  const i = row * (cells.x.length - 1) + column;
  const lines = [
    labelled(panel.x.title, show(panel.x, midX)),
    labelled(panel.y.title, show(panel.y, midY)),
    cells.texts[i],
    labelled(cells.shade.title, show(cells.shade, cells.values[i])),
  ];
  return { x: placeX(midX), y: placeY(midY), lines };
}

function readPoint(panel, placeX, placeY, x, y) {
  let best = null;
  for (const series of panel.series) {
    series.y.forEach((value, i) => {
      if (value === null || xOf(series, i) === null) return;
      const at = { x: placeX(xOf(series, i)), y: placeY(value) };
      // Along a line the reader is pointing at a time, more than at a height.
      const [across, down] = [Math.abs(at.x - x), Math.abs(at.y - y)];
      const distance = series.line ? across + down / 20 : Math.hypot(across, down);
      if (distance < (best?.distance ?? Infinity)) best = { ...at, distance, series, i };
    });
  }
  if (!best) return null;
  const { series, i } = best;
  const inRows = panel.y.kind === "category";
  const end = (value) => show(inRows ? panel.x : panel.y, value);
  const interval = (one, k) =>
    one.low[k] == null ? "" : ` (${end(one.low[k])} to ${end(one.high[k])})`;
  const at = xOf(series, i);
  const position = labelled(panel.x.title, show(panel.x, at) + (inRows ? interval(series, i) : ""));
  const height = (one, k) => show(panel.y, one.y[k]) + (inRows ? "" : interval(one, k));
  if (!series.line || panel.series.length > 10) {
    const lines = [series.label, series.names[i], position];
    return { ...best, lines: [...lines, labelled(panel.y.title, height(series, i))] };
  }
  const values = panel.series.map((one) => {
    const k = one === series ? i : one.y.findIndex((_, j) => xOf(one, j) === at);
    return k < 0 ? "" : labelled(one.label || panel.y.title, height(one, k));
  });
  return { ...best, lines: [position, ...values] };
}

const [spot, tip] = ["spot", "tip"].map((className) =>
  document.body.appendChild(Object.assign(document.createElement("div"), { className, hidden: true })));
const parsed = new Map();

function hover(event) {
  const area = event.target.closest?.("[data-panel]");
  spot.hidden = tip.hidden = true;
  if (!area) return;
  const figure = area.closest("figure");
  if (!parsed.has(figure)) parsed.set(figure, JSON.parse(figure.querySelector("script").text));
  const panel = parsed.get(figure)[area.dataset.panel];
  const box = area.getBoundingClientRect();
  const [x0, x1, y0, y1] = area.dataset.range.split(" ").map(Number);
  const [from, to] = panel.y.kind === "category" ? [box.top, box.bottom] : [box.bottom, box.top];
  const found = (panel.cells ? readCell : readPoint)(panel,
    placer(panel.x, x0, x1, box.left, box.right), placer(panel.y, y0, y1, from, to),
    event.clientX, event.clientY);
  if (!found) return;
  tip.textContent = [panel.title, ...found.lines].filter(Boolean).join("\n");
  spot.hidden = tip.hidden = false;
  const move = (element, x, y) => Object.assign(element.style, { left: `${x}px`, top: `${y}px` });
  move(spot, found.x, found.y);
  move(tip, 0, 0);
  const fits = event.clientX + tip.offsetWidth + 20 < document.documentElement.clientWidth;
  move(tip, Math.max(4, event.clientX + (fits ? 14 : -14 - tip.offsetWidth)),
    Math.max(4, event.clientY - tip.offsetHeight - 10));
}

for (const type of ["pointermove", "pointerdown", "scroll"]) document.addEventListener(type, hover);
document.addEventListener("click", (event) => {
  const heading = event.target.closest("th");
  if (heading) sortBy(heading);
});
