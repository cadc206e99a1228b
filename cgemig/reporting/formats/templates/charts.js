// Draws the charts, and draws them again when the window's width changes and for printing.

const drawn = new Map(); // each chart's box, and its figure before any fitting
let printing = false;

function draw(place, figure) {
  drawn.set(place, figure);
  // Plotly would take a swipe for a zoom. A tap still reaches it, as a click.
  place.addEventListener("touchstart", (event) => event.stopPropagation(), { capture: true, passive: true });
  widths.observe(place);
  return redraw(place);
}

function redraw(place) {
  const paper = Math.round(PAPER * getComputedStyle(place).getPropertyValue("--on-paper"));
  const figure = fitted(asShown(place), { width: printing ? paper : place.clientWidth });
  const { width, height } = figure.layout;
  Object.assign(place.style, { height: `${height}px`, aspectRatio: `${width} / ${height}` });
  return plot(place, figure, printing);
}

async function plot(place, { data, layout }, staticPlot) {
  const config = { staticPlot, displaylogo: false, showTips: false, modeBarButtons: [["resetScale2d"]] };
  await Plotly.newPlot(place, data, layout, config);
  // With a view box, the drawing scales to paper of any size.
  for (const layer of place.querySelectorAll(".main-svg")) {
    layer.setAttribute("viewBox", `0 0 ${layout.width} ${layout.height}`);
  }
  separateLabels(place);
  place.on("plotly_afterplot", () => separateLabels(place));
  return place;
}

// Lines that the reader has switched off stay off, and a replay keeps its cursor.
function asShown(place) {
  const { data, layout } = drawn.get(place);
  return {
    data: data.map((trace, i) => ({ visible: place.data?.[i].visible, ...trace })),
    layout: { ...layout, shapes: place.layout?.shapes ?? layout.shapes },
  };
}

const widths = new ResizeObserver((changes) => {
  for (const { target: place } of changes) {
    if (!printing && !isFolded(place) && place.clientWidth !== place.layout.width) requestAnimationFrame(() => redraw(place));
  }
});

for (const event of ["beforeprint", "afterprint"]) {
  addEventListener(event, () => {
    printing = event === "beforeprint";
    for (const place of drawn.keys()) if (!isFolded(place)) redraw(place);
  });
}

const charts = readJson("figures").map((figure, i) => [document.querySelectorAll(".chart")[i], figure]);
const isFolded = (place) => place.closest(".fold:not([open])");
for (const [place, figure] of charts) {
  const caption = place.closest("figure").querySelector("figcaption");
  caption.before(buttons(caption.textContent, { "Download slide": () => saveSlide(place, figure.file) }));
}

// Every box gets its height before it is drawn, so that the page does not jump.
function makeRoom(some) {
  const heights = some.map(([place, figure]) => fitted(figure, { width: place.clientWidth }).layout.height);
  some.forEach(([place], i) => (place.style.height = `${heights[i]}px`));
}

// The charts in view come first, and are shown while the rest are drawn. Folded ones wait.
let drawing = 0;
async function drawOpenCharts() {
  const waiting = charts.filter(([place]) => !isFolded(place) && !place.dataset.begun);
  for (const [place] of waiting) place.dataset.begun = "yes";
  drawing += 1;
  delete document.body.dataset.drawn;
  makeRoom(waiting);
  const inView = ([place]) => {
    const { top, bottom } = place.getBoundingClientRect();
    return bottom > 0 && top < innerHeight;
  };
  for (const group of [waiting.filter(inView), waiting.filter((chart) => !inView(chart))]) {
    await Promise.all(group.map(([place, figure]) => draw(place, figure)));
    await new Promise((resolve) => setTimeout(resolve));
  }
  drawing -= 1;
  if (!drawing) document.body.dataset.drawn = "yes";
}

const sectionFolds = [...document.querySelectorAll(".fold")];
const setFolds = (open) => () => sectionFolds.forEach((fold) => (fold.open = open));
const unfolding = buttons("The detail", { "Open all": setFolds(true), "Close all": setFolds(false) });
document.querySelector(".folds")?.append(unfolding);

makeRoom(charts.filter(([place]) => !isFolded(place)));
addEventListener("DOMContentLoaded", () => {
  drawOpenCharts();
  for (const fold of sectionFolds) fold.addEventListener("toggle", drawOpenCharts);
});
