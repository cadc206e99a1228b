(async () => {
  const run = readJson("run");
  const byId = (id) => document.getElementById(id);
  const add = (parent, tag) => parent.appendChild(document.createElement(tag));
  const slider = byId("slider");
  const last = run.steps.length - 1;
  const paintLattice = run.sites ? await latticePainter() : () => {};
  const largestCount = run.counts.flat().reduce((a, b) => Math.max(a, b), 1);
  const largestRoute = ({ routes }) => routes[0]?.[2] ?? 0;
  let timer = null;
  let isUntouched = true;

  const bars = run.states.map((_, state) => {
    const row = add(byId("states"), "div");
    const bar = { label: add(row, "span"), length: add(row, "i") };
    bar.length.style.background = run.colours[state];
    return bar;
  });
  const showMoves = run.moves.length ? movesPainter() : () => {};
  const charts = await Promise.all(run.series.map(({ caption, figure }) => {
    figure.layout.height = Math.max(125, 400 / run.series.length);
    figure.layout.margin = { l: 50, r: 16, t: 4, b: 36 };
    add(byId("series"), "p").textContent = caption;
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

  // Each route is an arrow from one bar to another, and a line of words under the bars.
  function movesPainter() {
    const shape = (parent, tag, attributes) => {
      const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
      for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
      return parent.appendChild(made);
    };
    const arrows = shape(byId("states"), "svg", { id: "arrows", "aria-hidden": true });
    const list = Object.assign(add(byId("states").parentNode, "div"), { id: "moves" });
    const most = Math.max(1, ...run.moves.map(largestRoute));
    const middleOf = (state) => {
      const row = bars[state].label.parentNode;
      return row.offsetTop + row.offsetHeight / 2;
    };
    return (picture) => {
      const { routes, others } = run.moves[picture];
      const step = run.steps[picture];
      const first = picture ? run.steps[picture - 1] + 1 : step;
      const name = run.stepName.toLowerCase();
      const when = first === step ? `${name} ${step}` : `${name}s ${first} to ${step}`;
      arrows.replaceChildren();
      list.replaceChildren();
      add(list, "h3").textContent = routes.length ? `Moves in ${when}` : `No moves in ${when}`;
      for (const [from, to, count] of routes) {
        const [ink, width] = [run.colours[from], 1.5 + (8 * count) / most];
        const [start, end] = [middleOf(from) + 8, middleOf(to) - 8];
        const reach = 125 - 70 / Math.abs(to - from);
        const curve = `M4 ${start} C${reach} ${start} ${reach} ${end} 16 ${end}`;
        shape(arrows, "path", { d: curve, fill: "none", stroke: ink, "stroke-width": width });
        shape(arrows, "path", { d: `M2 ${end} l15 ${-3 - width / 2} v${6 + width} z`, fill: ink });
        const words = `${run.states[from]} going to ${run.places[to]}: ${count.toLocaleString("en")}`;
        add(list, "p").textContent = words;
      }
      if (others) add(list, "p").textContent = `On other routes: ${others.toLocaleString("en")}`;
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
    showMoves(picture);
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
    if (isUntouched || slider.valueAsNumber === last) show(0);
    isUntouched = false;
    timer = setInterval(() => show(slider.valueAsNumber + 1), 150);
    byId("play").disabled = true;
    byId("pause").disabled = false;
  }

  const moveBy = (pictures) => () => {
    pause();
    isUntouched = false;
    show(slider.valueAsNumber + pictures);
  };
  slider.max = last;
  byId("play").onclick = play;
  byId("pause").onclick = pause;
  byId("back").onclick = moveBy(-1);
  byId("step").onclick = moveBy(1);
  slider.oninput = moveBy(0);
  pause();
  // Nobody has moved at the start, so a run with moves opens where a route is at its busiest.
  const busy = run.moves.map(largestRoute);
  show(busy.indexOf(Math.max(...busy)));
})();
