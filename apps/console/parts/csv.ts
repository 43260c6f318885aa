export type Cell = string | number | null | undefined;

const FORMULA_START = /^(\s*[=+@-]|[\t\r])/;
const NEGATIVE_NUMBER = /^-\d+(\.\d+)?$/;

/** As in the server's CSV, text that a spreadsheet would run gets an apostrophe, and numbers stay numbers. */
function fieldOf(cell: Cell): string {
  let text = String(cell ?? '');
  if (FORMULA_START.test(text) && !NEGATIVE_NUMBER.test(text)) text = `'${text}`;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function csvOf(lines: readonly (readonly Cell[])[]): string {
  return lines.map((cells) => `${cells.map(fieldOf).join(',')}\n`).join('');
}
