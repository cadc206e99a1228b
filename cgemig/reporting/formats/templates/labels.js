// Keeps a drawn chart's labels apart. One that would cover another moves a little. If it finds no
// room it is left out, and its mark is still named on hovering or by a tap.

const NUDGES = [-7, 7, -14, 14, -21, 21].map((down) => [0, down]); // pixels
const HALO = { stroke: "#ffffffcc", strokeWidth: "2.5px", paintOrder: "stroke" }; // sets a name off from lines

function separateLabels(place) {
  const all = (selector) => [...place.querySelectorAll(selector)];
  const labels = all(".annotation-text-g, .node-label, .textpoint text").filter((label) => label.textContent);
  const ticks = all(".xtick text, .ytick text");
  for (const label of [...ticks, ...labels]) label.style.translate = label.style.visibility = "";

  const edge = place.querySelector(".main-svg").getBoundingClientRect();
  const [keys, points] = [all(".legend, .colorbar, .xtitle, .ytitle"), all(".trace:has(.textpoint) .point")];
  const boxes = new Map([...keys, ...points, ...ticks, ...labels].map((own) => [own, own.getBoundingClientRect()]));
  const taken = keys.map((key) => boxes.get(key));
  const isFree = (box, blank) => !taken.some((other) => overlap(box, other, blank));

  for (const tick of ticks) { // these never move, as they would then name something else
    if (isFree(boxes.get(tick), 4)) taken.push(boxes.get(tick));
    else tick.style.visibility = "hidden";
  }
  for (const label of labels) {
    const box = boxes.get(label);
    const point = points.find((own) => own.__data__ === label.__data__);
    if (point) Object.assign(label.style, HALO);
    const inside = (x) => Math.max(edge.left, Math.min(x, edge.right - box.width));
    const spots = [[0, 0], ...(point ? sidesOf(boxes.get(point), box) : NUDGES)]
      .map(([x, y]) => new DOMRect(inside(box.x + x), box.y + y, box.width, box.height))
      .filter((spot) => isFree(spot));
    const hidesNoPoint = (spot) => points.every((other) => other === point || !overlap(spot, boxes.get(other)));
    const spot = spots.find(hidesNoPoint) ?? spots[0];
    if (spot) {
      label.style.translate = `${spot.x - box.x}px ${spot.y - box.y}px`;
      taken.push(spot);
    } else {
      label.style.visibility = "hidden";
    }
  }
}

// These moves put a point's name on each side and corner of it. Further off, it would seem another's.
function sidesOf(point, box) {
  const x = point.x + point.width / 2 - (box.x + box.width / 2);
  const y = point.y + point.height / 2 - (box.y + box.height / 2);
  const [aside, up] = [(point.width + box.width) / 2 + 2, (point.height + box.height) / 2];
  const sides = [[0, -1], [0, 1], [1, 0], [-1, 0], [0.9, -0.8], [-0.9, -0.8], [0.9, 0.8], [-0.9, 0.8]];
  return sides.map(([right, down]) => [x + right * aside, y + down * up]);
}

// A label's box has some blank above and below its letters, of which `blank` pixels may be shared.
function overlap(a, b, blank = 1.5) {
  const across = Math.min(a.right, b.right) - Math.max(a.left, b.left);
  const down = Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top);
  const isUpright = a.height > 2 * a.width;
  return isUpright ? across > blank && down > 0 : across > 0 && down > blank;
}
