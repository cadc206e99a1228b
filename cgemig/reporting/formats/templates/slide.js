// Saves a chart as a picture that fills a 16:9 slide, with its title, its report, its note and
// the assumptions that it rests on.

const SLIDE = { width: 960, height: 540, margin: 28 }; // points, as in PowerPoint
const PIXELS = 2; // to a point
const ZOOMS = [1.25, 1.1, 1, 0.9, 0.8, 0.7]; // the first at which all names fit is taken
const MOST_ROWS = 26; // names that can be read down a slide

async function saveSlide(place, name) {
  const canvas = element("canvas", { width: PIXELS * SLIDE.width, height: PIXELS * SLIDE.height });
  const pen = canvas.getContext("2d");
  pen.scale(PIXELS, PIXELS);
  pen.fillStyle = "white";
  pen.fillRect(0, 0, SLIDE.width, SLIDE.height);

  const words = (selector) => textsOf(place.closest("figure"), selector).join(" ");
  const title = paragraph(words("figcaption"), 24, "#1F2933", "600");
  const about = paragraph(source, 13, "#52606D");
  const note = paragraph(words(".note"), 12, "#52606D");
  const top = about.write(pen, title.write(pen, 18) + 2) + 6;
  const assumed = paragraph(drawn.get(place).restsOn ?? "", 11, "#8A3A00");
  const bottom = SLIDE.height - 14 - note.height - assumed.height;
  assumed.write(pen, note.write(pen, bottom));
  await paintChart(pen, asShown(place), top, bottom - top - 4);
  save(await new Promise((resolve) => canvas.toBlob(resolve)), `${name}.png`);
}

// A long text gets smaller type, so that it leaves the chart its room.
function paragraph(text, size, colour, weight = "") {
  const font = `${weight} ${size}px ${FONT}`;
  const lines = linesOf(text, SLIDE.width - 2 * SLIDE.margin, font);
  const height = 1.3 * size * lines.length;
  if (height > 64 && size > 8) return paragraph(text, size - 1, colour, weight);
  const write = (pen, top) => {
    Object.assign(pen, { font, fillStyle: colour });
    lines.forEach((line, i) => pen.fillText(line, SLIDE.margin, top + size * (1 + 1.3 * i)));
    return top + height;
  };
  return { height, write };
}

// The chart is drawn small and enlarged, so that its type grows with it. A long list of names is
// cut into panels, side by side and on one scale.
async function paintChart(pen, figure, top, height) {
  const count = rowNames(figure).length;
  const columns = figure.data[0]?.type === "heatmap" ? figure.data[0].x.length : 1;
  const panels = columns > 8 ? 1 : Math.min(3, Math.ceil(count / MOST_ROWS) || 1);
  const each = Math.ceil(count / panels);
  const width = (SLIDE.width - 2 * SLIDE.margin) / panels;
  const panel = (zoom, i) => {
    const rows = [i * each, (i + 1) * each - 1];
    return fitted(figure, { width: width / zoom, height: height / zoom, rows, terse: zoom < 0.9 });
  };
  const namesAll = (zoom) => !count || panel(zoom, 0).layout.yaxis.tickvals.length === count;
  const zoom = ZOOMS.find(namesAll) ?? ZOOMS.at(-1);
  for (let i = 0; i < panels; i++) {
    const place = document.body.appendChild(element("div", { className: "offstage" }));
    await plot(place, panel(zoom, i), true);
    const svg = Plotly.Snapshot.toSVG(place, "svg");
    Plotly.purge(place);
    place.remove();
    const picture = element("img", { src: `data:image/svg+xml,${encodeURIComponent(svg)}` });
    await picture.decode();
    pen.drawImage(picture, SLIDE.margin + i * width, top, width, height);
  }
}
