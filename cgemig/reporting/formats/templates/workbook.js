// Writes one table as an .xlsx file. A CSV file would depend on Windows' decimal mark and list
// separator, and could not keep a name such as "=1+1" or "3-4" as it is.

const isFigure = (text) => /^-?(0|[1-9]\d{0,14})(\.\d+)?$/.test(text);
const escaped = (text) => // XML allows no control characters
  text.replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`).replace(/[\0-\x1f\ufffe\uffff]/g, " ");
const numberFormat = (decimals) => `#,##0${decimals ? "." : ""}${"0".repeat(decimals)}`;

function workbook(table, title) {
  const most = table.decimals.flat().reduce((a, b) => Math.max(a, b), 0);
  const formats = Array.from({ length: most + 1 }, (_, decimals) => numberFormat(decimals));
  const styles = [
    "<xf/>",
    '<xf fontId="1" applyFont="1"/>',
    '<xf fontId="1" applyFont="1" applyAlignment="1"><alignment horizontal="right" wrapText="1"/></xf>',
    ...[0, 1, 2, 3].map((depth) => `<xf applyAlignment="1"><alignment horizontal="left" indent="${depth}"/></xf>`),
    ...formats.map((_, i) => `<xf numFmtId="${164 + i}" applyNumberFormat="1"/>`),
  ];
  const [PLAIN, BOLD, HEADING, LABEL, FIGURE] = [0, 1, 2, 3, 7]; // positions in `styles`
  const words = (text, style) => `<c s="${style}" t="inlineStr"><is><t xml:space="preserve">${escaped(text)}</t></is></c>`;
  const figure = (value, style) => `<c s="${style}"><v>${value}</v></c>`;
  const typed = (text, style) => (isFigure(text) && `${+text}` === text ? figure : words)(text, style);
  const cell = (value, decimals) => {
    if (Number.isFinite(value)) return figure(value, FIGURE + decimals);
    return Number.isNaN(value) ? "<c/>" : typed(`${value}`, PLAIN);
  };
  const [corner, ...headings] = table.header;
  const rows = [
    [words(title, BOLD)],
    [words(corner, BOLD), ...headings.map((heading) => words(heading, HEADING))],
    ...table.cells.map((cells, i) => [
      typed(table.labels[i], LABEL + Math.min(3, table.depths[i])),
      ...cells.map((value, j) => cell(value, table.decimals[i][j])),
    ]),
    [],
    ...[table.note, source].filter(Boolean).map((text) => [words(text, PLAIN)]),
  ];
  const longest = table.labels.reduce((length, label) => Math.max(length, label.length), corner.length);

  const schemas = "http://schemas.openxmlformats.org";
  const [main, relation] = [`${schemas}/spreadsheetml/2006/main`, `${schemas}/officeDocument/2006/relationships`];
  const links = (targets) => `<Relationships xmlns="${schemas}/package/2006/relationships">${Object.entries(targets)
    .map(([kind, path]) => `<Relationship Id="${kind}" Type="${relation}/${kind}" Target="${path}"/>`).join("")}</Relationships>`;
  const part = (name, kind) =>
    `<Override PartName="/xl/${name}.xml" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${kind}+xml"/>`;
  const font = (more) => `<font>${more}<sz val="11"/><name val="Calibri"/></font>`;
  return zip({
    "[Content_Types].xml": `<Types xmlns="${schemas}/package/2006/content-types">
      <Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
      ${part("workbook", "sheet.main")}${part("sheet", "worksheet")}${part("styles", "styles")}</Types>`,
    "_rels/.rels": links({ officeDocument: "xl/workbook.xml" }),
    "xl/_rels/workbook.xml.rels": links({ worksheet: "sheet.xml", styles: "styles.xml" }),
    "xl/workbook.xml": `<workbook xmlns="${main}" xmlns:r="${relation}"><bookViews><workbookView/></bookViews>
      <sheets><sheet name="Table" sheetId="1" r:id="worksheet"/></sheets></workbook>`,
    "xl/styles.xml": `<styleSheet xmlns="${main}">
      <numFmts>${formats.map((code, i) => `<numFmt numFmtId="${164 + i}" formatCode="${code}"/>`).join("")}</numFmts>
      <fonts>${font("")}${font("<b/>")}</fonts>
      <fills><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>
      <borders><border/></borders><cellStyleXfs><xf/></cellStyleXfs><cellXfs>${styles.join("")}</cellXfs>
      <cellStyles><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>`,
    "xl/sheet.xml": `<worksheet xmlns="${main}"><sheetViews><sheetView workbookViewId="0">
      <pane xSplit="1" ySplit="2" topLeftCell="B3" activePane="bottomRight" state="frozen"/></sheetView></sheetViews>
      <cols><col min="1" max="1" width="${Math.min(60, longest + 6)}" customWidth="1"/>
      <col min="2" max="${headings.length + 2}" width="17" customWidth="1"/></cols>
      <sheetData>${rows.map((cells) => `<row>${cells.join("")}</row>`).join("")}</sheetData></worksheet>`,
  });
}

// The files are stored as they are, not compressed.
function zip(files) {
  const two = (n) => [n & 255, (n >>> 8) & 255];
  const four = (n) => [...two(n), ...two(n >>> 16)];
  const [stored, directory] = [[], []];
  let offset = 0;
  for (const [path, text] of Object.entries(files)) {
    const [name, bytes] = [path, text].map((own) => new TextEncoder().encode(own));
    const start = [20, 0, 0, 0, 33].flatMap(two); // version, flags, method, time and date
    const entry = [...start, ...[crc32(bytes), bytes.length, bytes.length].flatMap(four), ...four(name.length)];
    const header = Uint8Array.of(...four(0x04034b50), ...entry, ...name);
    stored.push(header, bytes);
    directory.push(...four(0x02014b50), ...two(20), ...entry, ...Array(10).fill(0), ...four(offset), ...name);
    offset += header.length + bytes.length;
  }
  const count = two(Object.keys(files).length);
  const end = [...four(0x06054b50), ...four(0), ...count, ...count, ...four(directory.length), ...four(offset), 0, 0];
  const type = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";
  return new Blob([...stored, Uint8Array.from([...directory, ...end])], { type });
}

function crc32(bytes) {
  let crc = -1;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ 0xedb88320 : crc >>> 1;
  }
  return ~crc;
}
