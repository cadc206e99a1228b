// Sets the page for printing, so that it comes out the same from a window of any width.

addEventListener("beforeprint", () => {
  printing = true;
  for (const place of drawn.keys()) redraw(place);
  for (const table of document.querySelectorAll(".table table, details[open] table")) {
    table.style.setProperty("--fit", Math.min(1, PAPER / leastWidth(table)));
  }
});

addEventListener("afterprint", () => {
  printing = false;
  for (const place of drawn.keys()) redraw(place);
});

// A column is as wide as its longest figure or word. One of long texts needs room for a few words.
function leastWidth(table) {
  const [heads, ...rows] = [...table.rows].map((row) => textsOf(row, "th, td"));
  const longest = (texts) => texts.reduce((a, b) => (b.length > a.length ? b : a), "");
  return heads.reduce((sum, head, j) => {
    const cell = longest(rows.map((row) => row[j]));
    const words = longest(rows.flatMap((row) => row[j].split(" ")));
    const widths = [
      widthOf(longest(head.split(" ")), `600 13.5px ${FONT}`),
      widthOf(words, `13.5px ${FONT}`),
      cell.length > 14 ? 190 : 0,
    ];
    return sum + Math.max(...widths) + 16;
  }, 0);
}
