// Inspects the report in each frame of this page, at desktop and phone widths, and replaces the
// page with one line for each fault and one for each report.
"use strict";

const overlap = (a, b) =>
  Math.min(a.right, b.right) - Math.max(a.left, b.left) > 0.5 &&
  Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 1;
const within = (a, b) =>
  a.left >= b.left - 0.5 && a.right <= b.right + 0.5 && a.top >= b.top - 0.5 && a.bottom <= b.bottom + 0.5;

function inspectFigure(figure, fault) {
  const shown = [...figure.querySelectorAll("svg")].filter((svg) => svg.checkVisibility());
  if (shown.length !== 1) return fault(`${shown.length} drawings are shown`);
  const [svg] = shown;
  const edges = svg.getBoundingClientRect();
  const texts = [...svg.querySelectorAll("text")].map((text) =>
    ({ words: text.textContent, box: text.getBoundingClientRect() }));
  texts.forEach((text, i) => {
    if (!within(text.box, edges)) fault(`"${text.words}" is clipped`);
    if (text.box.height < 9.5) fault(`"${text.words}" is too small`);
    for (const other of texts.slice(0, i)) {
      if (overlap(text.box, other.box)) fault(`"${text.words}" overlaps "${other.words}"`);
    }
  });
  const area = svg.querySelector("[data-panel]");
  if (!area) return fault("nothing is plotted");
  const box = area.getBoundingClientRect();
  const [clientX, clientY] = [box.left + 0.51 * box.width, box.top + 0.51 * box.height].map(Math.round);
  area.dispatchEvent(new PointerEvent("pointermove", { bubbles: true, clientX, clientY }));
  const tip = figure.ownerDocument.querySelector(".tip");
  if (tip.hidden || /undefined|NaN/.test(tip.textContent)) fault("hovering shows no value");
  return tip.textContent;
}

function inspect(frame, lines) {
  const page = frame.contentDocument;
  const say = (text) => lines.push(`${frame.name} ${text.replaceAll("\n", "; ")}`);
  for (const width of [360, 1100]) {
    frame.width = width;
    frame.getBoundingClientRect();
    for (const figure of page.querySelectorAll("figure")) {
      const tip = inspectFigure(figure, (text) => say(`FAULT at ${width}, ${figure.id}: ${text}`));
      if (width > 1000) say(`${figure.id} shows ${tip}`);
    }
    if (page.documentElement.scrollWidth > width) say(`FAULT at ${width}: the page is too wide`);
  }
  for (const entry of frame.contentWindow.performance.getEntriesByType("resource")) {
    say(`FAULT: a request for ${entry.name}`);
  }
  if (page.querySelector("[src], [href]:not([href^='data:'])")) say("FAULT: a link to another file");
  if (page.querySelector("#injected")) say("FAULT: text was taken as markup");
  const table = page.querySelector("table");
  for (const way of table ? ["ascending", "descending"] : []) {
    [...table.querySelectorAll("th button")].at(-1).click();
    const cells = [...table.tBodies[0].rows].map((row) => row.lastElementChild.textContent.trim());
    say(`sorts ${way} as ${cells.slice(0, 4).join(" | ")}.`);
  }
  say(`is titled ${page.querySelector("h1").textContent}`);
}

window.addEventListener("load", () => {
  const lines = [];
  for (const frame of document.querySelectorAll("iframe")) inspect(frame, lines);
  const unescaped = document.createElement("xmp");
  unescaped.textContent = `\n${lines.join("\n")}\n`;
  document.body.replaceChildren(unescaped);
});
