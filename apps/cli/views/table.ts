import { type Columns, Decimal, fixed } from '#operations';

const NUMBER = /^[-+]?[\d,]+(\.\d+)?%?$/;

/** Keeps a user's text on its own line. */
export function oneLine(text: string): string {
  return text.replace(/\s*[\r\n\t]+\s*/g, ' ');
}

/** Aligned columns, with numbers to the right. A column that is empty throughout is left out. */
export function table<Row>(columns: Columns<Row>, rows: readonly Row[]): string[] {
  if (rows.length === 0) return [];
  const padded = Object.entries(columns).flatMap(([title, cellOf]) => {
    const cells = rows.map((row) => oneLine(String(cellOf(row) ?? '')));
    const width = cells.reduce((widest, cell) => Math.max(widest, cell.length), 0);
    if (width === 0) return [];
    const isNumeric = cells.every((cell) => cell === '' || NUMBER.test(cell));
    const full = Math.max(width, title.length);
    return [[title, '─'.repeat(full), ...cells].map((cell) => (isNumeric ? cell.padStart(full) : cell.padEnd(full)))];
  });
  return Array.from({ length: rows.length + 2 }, (_, line) =>
    padded
      .map((column) => column[line])
      .join('  ')
      .trimEnd(),
  );
}

/** For reading only: CSV and JSON carry every digit. */
export function grouped(value: string | number | null | undefined, places = 0): string {
  if (value === null || value === undefined) return '';
  return fixed(new Decimal(value), places).replace(/\B(?<!\.\d*)(?=(\d{3})+(?!\d))/g, ',');
}

export function percent(fraction: string | null | undefined): string {
  return fraction ? `${fixed(new Decimal(fraction).times(100), 2)}%` : '';
}

/** Cuts a long decimal short, and says so. */
export function shortened(value: string | null | undefined): string {
  return (value ?? '').replace(/^(-?\d+\.\d{10})\d+$/, '$1…');
}

export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`;
}
