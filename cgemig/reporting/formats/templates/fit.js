// Fits a figure to the room that it has: on a screen of any width, on paper or on a slide.

const FONT = "system-ui, Segoe UI, Arial, sans-serif";
const LINE = 15; // pixels that a line of a label takes
const AXES = 85; // pixels, about, above and below the plot for margins and an axis or a scale
const ruler = document.createElement("canvas").getContext("2d");

function widthOf(text, font = `12px ${FONT}`) {
  ruler.font = font;
  return ruler.measureText(text).width;
}

// A line ends after a space or an underscore, or inside a very long word, but not inside "&amp;".
function linesOf(text, width, font) {
  const lines = [];
  for (const word of text.match(/(?:&\w+;|[^ _]){1,24}[ _]*|[ _]+/gu) ?? []) {
    const fits = lines.length && widthOf((lines.at(-1) + word).trimEnd(), font) <= width;
    lines.push(fits ? lines.pop() + word : word);
  }
  return lines.map((line) => line.trimEnd());
}

const labelLines = (label, width) => linesOf(label.replaceAll("<br>", " "), width);
const wrapped = (label, width) => labelLines(label, width).join("<br>");
const shortened = (label, width) => labelLines(label, width).slice(0, 2).fill("…", 1).join("");
const widest = (lines) => Math.max(0, ...lines.map((line) => widthOf(line)));

// Lying bars and heat maps have a name for each row, from the top down.
const rowNames = ({ data, layout }) => (layout.yaxis.autorange === "reversed" ? data[0].y : []);

// With no `height`, the chart grows until its names fit. `rows` is the first and the last to show,
// and `terse` cuts their names to one line.
function fitted(original, { width, height, rows, terse }) {
  const figure = structuredClone(original);
  const { data, layout } = figure;
  const isHeatMap = data[0]?.type === "heatmap";
  const forNames = height ? 0.45 * width : Math.min(300, (isHeatMap ? 0.38 : 0.45) * width);
  const names = rowNames(figure).map((name) => (terse ? [shortened(name, forNames)] : labelLines(name, forNames)));
  if (names.length) layout.margin.l = widest(names.flat()) + (layout.yaxis.title.text ? 36 : 10);
  const across = width - layout.margin.l - layout.margin.r;

  const hasColumns = layout.xaxis.type === "category" && (names.length || !isHeatMap);
  const keys = wrapLegend(figure, across) + (hasColumns ? nameColumns(layout.xaxis, data[0].x, across) : 0);
  const lines = Math.max(1, ...names.map((own, i) => (own.length + (names[i + 1] ?? own).length) / 2));
  const pitch = lines > 1 ? LINE * lines + 8 : LINE; // names of several lines need a gap between them
  const usual = "scaleanchor" in layout.yaxis ? Math.min(layout.height, 0.9 * width) : layout.height;
  layout.width = width;
  layout.height = Math.round(height ?? Math.max(usual + Math.max(0, keys - 30), keys + AXES + pitch * names.length));

  if (names.length) {
    const [first, last] = rows ?? [0, names.length - 1];
    const room = (layout.height - keys - AXES) / (last - first + 1);
    showNames(layout.yaxis, data[0].y, names, Math.ceil((pitch - 2) / room));
    Object.assign(layout.yaxis, { autorange: false, range: [last + 0.5, first - 0.5] });
    if (isHeatMap) fitCells(data[0], across / data[0].x.length, room);
  }
  layout.xaxis.autotickangles = [0, -90];
  const TITLE = 1.2; // an axis's title is this much larger than its labels
  layout.xaxis.title.text = wrapped(layout.xaxis.title.text, across / TITLE);
  layout.yaxis.title.text = wrapped(layout.yaxis.title.text, (layout.height - keys - 50) / TITLE);
  for (const { marker, node } of data) {
    if (Array.isArray(marker?.size)) marker.size = marker.size.map((size) => size * Math.min(1, width / 500));
    if (node) node.label = node.label.map((label) => wrapped(label, across / 2 - 30));
  }
  return figure;
}

function fitCells(cells, width, height) {
  if (width < 30 || height < 12) delete cells.texttemplate;
  if (width < 8 || height < 8) cells.xgap = cells.ygap = 0;
}

// Names stand upright where they cannot lie side by side. It returns the height that they take.
function nameColumns(axis, names, across) {
  const room = across / names.length;
  const lying = names.map((name) => labelLines(name, room - 6));
  if (widest(lying.flat()) <= room - 4) {
    showNames(Object.assign(axis, { tickangle: 0 }), names, lying, 1);
    return LINE * Math.max(...lying.map((lines) => lines.length));
  }
  const short = names.map((name) => labelLines(name, 80));
  const fit = short.every((lines) => LINE * lines.length <= room + 2);
  const upright = fit ? short : names.map((name) => [shortened(name, 200)]);
  showNames(Object.assign(axis, { tickangle: -90 }), names, upright, Math.ceil((LINE - 2) / room));
  return widest(upright.flat());
}

// Where not all names can fit, one in `every` is shown.
function showNames(axis, names, lines, every) {
  const shown = (_, i) => i % every === 0;
  axis.tickmode = "array";
  axis.tickvals = names.filter(shown);
  axis.ticktext = lines.filter(shown).map((own) => own.join("<br>"));
}

// It returns about the height that the legend takes.
function wrapLegend({ data, layout }, across) {
  const listed = layout.showlegend ? data.filter((trace) => trace.name && trace.showlegend !== false) : [];
  const entries = listed.map((trace) => labelLines(trace.name, across - 46));
  listed.forEach((trace, i) => (trace.name = entries[i].join("<br>")));
  const inOneRow = entries.reduce((sum, lines) => sum + widest(lines) + 46, 0) <= across;
  const columns = inOneRow ? entries.length : Math.floor(across / (widest(entries.flat()) + 46));
  return 20 * Math.ceil(entries.flat().length / Math.max(1, columns));
}
