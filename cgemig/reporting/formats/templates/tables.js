// Gives each table its buttons. A copy is the table as shown; a download has all rows, unrounded.

document.querySelectorAll(".scroll").forEach((box, i) => {
  const heading = box.parentElement.querySelector("h3, summary");
  const row = buttons(heading.textContent, {
    Copy: () => copy(box, heading.textContent, tableData[i]),
    Download: () => save(workbook(tableData[i], heading.textContent), `${tableData[i].file}.xlsx`),
  });
  (heading.matches("summary") ? box : heading).before(row);
});

function copy(box, title, data) {
  const [header, ...body] = [...box.querySelector("table").rows].map((row) => textsOf(row, "th, td"));
  const below = [...textsOf(box.parentElement, ".note"), source];
  const rows = body.map((texts, i) => texts.map((text, j) => ({ text, value: data.cells[i][j - 1] })));
  document.oncopy = (event) => {
    event.clipboardData.setData("text/html", asHtml(title, header, rows, data.depths, below));
    event.clipboardData.setData("text/plain", asText(title, header, rows, below));
    event.preventDefault();
  };
  // Unlike navigator.clipboard, this needs no permission and leaves Excel's attributes alone.
  const copied = document.execCommand("copy");
  document.oncopy = null;
  return copied ? "Copied" : "The browser refused";
}

// Excel takes a figure from x:num, whatever its decimal mark is, and never computes a cell of format @.
function asHtml(title, header, rows, depths, below) {
  const cell = (text, style, more = "") => `<td style='padding:1pt 5pt;${style}'${more}>${escaped(text)}</td>`;
  const words = (text, style, more) => cell(text, `mso-number-format:"\\@";${style}`, more);
  const across = (text, style) => `<tr>${words(text, style, ` colspan="${header.length}"`)}</tr>`;
  const rule = "border-bottom:0.5pt solid #c8ced4;";
  const heads = header.map((text, j) =>
    words(text, `font-weight:bold;border-bottom:1pt solid black;text-align:${j ? "right" : "left"}`));
  const lines = rows.map(([label, ...cells], i) => [
    words(label.text, `${rule}padding-left:${5 + 10 * depths[i]}pt`),
    ...cells.map(({ text, value }) => {
      if (!Number.isFinite(value)) return words(text, rule);
      const format = numberFormat(text.split(".")[1]?.length ?? 0).replace(/[#,.]/g, "\\$&");
      return cell(text, `${rule}text-align:right;mso-number-format:"${format}"`, ` x:num="${value}"`);
    }),
  ]);
  return `<html xmlns:x="urn:schemas-microsoft-com:office:excel"><meta charset="utf-8"><body>
<table style="border-collapse:collapse;font:10pt Calibri,Arial,sans-serif">${across(title, "font-weight:bold")}
${[heads, ...lines].map((cells) => `<tr>${cells.join("")}</tr>`).join("\n")}
${below.map((text) => across(text, "font-size:8pt")).join("")}</table></body></html>`;
}

// Figures lose their commas, and text that a spreadsheet would compute gets an apostrophe.
function asText(title, header, rows, below) {
  const words = (text) => text.replace(/\s+/g, " ").replace(/^(?= ?[=+\-@"])/, isFigure(text) ? "" : "'");
  const plain = ({ text, value }) => (Number.isFinite(value) ? text.replace(/[+,]/g, "") : words(text));
  const lines = [[words(title)], header.map(words), ...rows.map((row) => row.map(plain))];
  return [...lines.map((cells) => cells.join("\t")), ...below.map(words), ""].join("\r\n");
}
