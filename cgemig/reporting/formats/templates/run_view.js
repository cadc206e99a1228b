(async () => {
  const run = readJson("run");
  const byId = (id) => document.getElementById(id);
  const add = (parent, tag) => parent.appendChild(document.createElement(tag));
  const slider = byId("slider");
  const last = run.steps.length - 1;
  const paintLattice = run.sites ? await latticePainter() : () => {};
  const largestCount = run.counts.flat().reduce((a, b) => Math.max(a, b), 1);
  let timer = null;

  const bars = run.states.map((_, state) => {
    const row = add(byId("states"), "div");
    const bar = { label: add(row, "span"), length: add(row, "i") };
    bar.length.style.background = run.colours[state];
    return bar;
  });
  const charts = await Promise.all(run.series.map((figure) => {
    figure.layout.height = Math.max(160, 460 / run.series.length);
    figure.layout.margin = { l: 70, r: 16, t: 8, b: 40 };
    return draw(add(byId("series"), "div"), figure);
  }));

  async function latticePainter() {
    const packed = Uint8Array.from(atob(run.sites), (letter) => letter.charCodeAt(0));
    const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
    const sites = new Uint8Array(await new Response(stream).arrayBuffer());
    const [height, width] = run.shape;
    const canvas = Object.assign(byId("lattice"), { height, width, hidden: false });
    const image = new ImageData(width, height);
    const inks = run.colours.map((hex) => [1, 3, 5].map((i) => parseInt(hex.slice(i, i + 2), 16)));
    image.data.fill(255);
    return (picture) => {
      const size = width * height;
      for (let i = 0; i < size; i++) image.data.set(inks[sites[picture * size + i]], 4 * i);
      canvas.getContext("2d").putImageData(image, 0, 0);
    };
  }

  function show(wanted) {
    const picture = Math.min(last, Math.max(0, wanted));
    const step = run.steps[picture];
    slider.value = picture;
    byId("now").textContent = `${run.stepName} ${step} of ${run.steps[last]}`;
    paintLattice(picture);
    run.counts[picture].forEach((count, state) => {
      bars[state].label.textContent = `${run.states[state]}: ${count.toLocaleString("en")}`;
      bars[state].length.style.width = `${(100 * count) / largestCount}%`;
    });
    const line = { color: "#D55E00", width: 1.5 };
    const cursor = { type: "line", x0: step, x1: step, yref: "paper", y0: 0, y1: 1, line };
    charts.forEach((chart) => Plotly.relayout(chart, { shapes: [cursor] }));
    if (picture === last) pause();
  }

  function pause() {
    clearInterval(timer);
    byId("play").disabled = false;
    byId("pause").disabled = true;
  }

  function play() {
    if (slider.valueAsNumber === last) show(0);
    timer = setInterval(() => show(slider.valueAsNumber + 1), 150);
    byId("play").disabled = true;
    byId("pause").disabled = false;
  }

  const moveBy = (pictures) => () => {
    pause();
    show(slider.valueAsNumber + pictures);
  };
  slider.max = last;
  byId("play").onclick = play;
  byId("pause").onclick = pause;
  byId("back").onclick = moveBy(-1);
  byId("step").onclick = moveBy(1);
  slider.oninput = moveBy(0);
  moveBy(0)();
})();
