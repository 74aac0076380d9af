// Cells as spreadsheets put them on the clipboard: tabs between them, and quotes around odd ones.

export function parseCells(text) {
  const rows = [[]];
  const cell = /(?:"((?:[^"]|"")*)"|([^\t\n]*))(\t|\n|$)/y;
  const lines = text.replace(/\r\n?/g, "\n").replace(/\n$/, "");
  for (;;) {
    const [, quoted, plain, end] = cell.exec(lines);
    rows.at(-1).push(quoted?.replaceAll('""', '"') ?? plain);
    if (!end) return rows;
    if (end === "\n") rows.push([]);
  }
}

/** Text that a spreadsheet would run as a formula gets a leading apostrophe. */
export function cellsText(rows) {
  const guarded = (text) => (/^[=@]|^[-+].*[(|!]/s.test(text) ? `'${text}` : text);
  const quoted = (text) => (/[\t\n]|^"/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  return rows.map((row) => row.map((text) => quoted(guarded(text))).join("\t")).join("\n");
}
