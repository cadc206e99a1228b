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
    if (!printing && place.clientWidth !== place.layout.width) requestAnimationFrame(() => redraw(place));
  }
});

for (const event of ["beforeprint", "afterprint"]) {
  addEventListener(event, () => {
    printing = event === "beforeprint";
    for (const place of drawn.keys()) redraw(place);
  });
}

// Every box gets its height before Plotly loads, so that the page does not jump.
const pending = readJson("figures").map((figure, i) => [document.querySelectorAll(".chart")[i], figure]);
const heights = pending.map(([place, figure]) => fitted(figure, { width: place.clientWidth }).layout.height);
pending.forEach(([place, figure], i) => {
  place.style.height = `${heights[i]}px`;
  const caption = place.closest("figure").querySelector("figcaption");
  caption.before(buttons(caption.textContent, { "Download slide": () => saveSlide(place, figure.file) }));
});

// The charts in view come first, and are shown while the rest are drawn.
addEventListener("DOMContentLoaded", async () => {
  const inView = ([place]) => {
    const { top, bottom } = place.getBoundingClientRect();
    return bottom > 0 && top < innerHeight;
  };
  for (const group of [pending.filter(inView), pending.filter((chart) => !inView(chart))]) {
    await Promise.all(group.map(([place, figure]) => draw(place, figure)));
    await new Promise((resolve) => setTimeout(resolve));
  }
  document.body.dataset.drawn = "yes";
});
