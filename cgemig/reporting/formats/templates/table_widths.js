// Shrinks a table that is too wide: on a screen only a little, and on paper as far as it needs.

const LEAST_SQUEEZE = 0.84; // a table that would need more scrolls instead
const openTables = () => [...document.querySelectorAll("table")].filter((table) => !table.closest("details:not([open])"));

function squeezeTables() {
  const tables = openTables();
  for (const table of tables) table.style.removeProperty("--squeeze");
  const shares = tables.map(({ parentElement: box }) => box.clientWidth / box.scrollWidth);
  tables.forEach((table, i) => {
    if (shares[i] >= LEAST_SQUEEZE && shares[i] < 1) table.style.setProperty("--squeeze", shares[i] - 0.015);
  });
}

squeezeTables();
addEventListener("resize", squeezeTables);
addEventListener("toggle", squeezeTables, { capture: true });

addEventListener("beforeprint", () => {
  for (const table of openTables()) table.style.setProperty("--fit", Math.min(1, PAPER / leastWidth(table)));
});

// On paper, a column is as wide as its longest figure or word.
// One of long texts needs room for a few words.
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
