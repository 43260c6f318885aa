import { basename } from 'node:path';
import { type Problem, quoted, type Refusal } from '#events';
import { unreadable } from '../unreadable';
import { isMissingName, plainText, squeezed } from './cells/text';
import { type Grid, placeOf, type Row } from './grids/grid';
import type { Column } from './layout/column';
import type { Layout } from './layout/layout';
import { Titles } from './layout/titles';
import type { Meaning } from './layout/vocabulary';
import { TABLE_FILE } from './options';
import type { TableUnderstood } from './report';
import type { Role, Settings } from './settings';

/** What is wrong with one row. Reading goes on with the next. */
export class RowFault extends Error {
  readonly problem: Problem;

  constructor(column: Column | undefined, message: string, remedy: string) {
    super(message);
    this.problem = { ...(column && { field: titleOf(column) }), message, remedy };
  }
}

export function titleOf({ heading, place }: Column): string {
  return heading.replace(/\s+/g, ' ').slice(0, 60) || `column ${place + 1}`;
}

export function textIn(row: Row, column: Column | undefined): string | undefined {
  const text = column && row.cells[column.place];
  return text === undefined || isMissingName(text) ? undefined : plainText(text);
}

export function listed(names: readonly string[], shown = 8): string {
  const more = names.length > shown ? ` and ${names.length - shown} more` : '';
  return `${names.slice(0, shown).map(quoted).join(', ')}${more}`;
}

/** Why a column that a reader might be expected to take is passed over. */
const PASSED_OVER: Partial<Record<Meaning, string>> = {
  adjusted: 'adjusted by the vendor',
  net: 'after tax',
  weight: 'the ledger works weights out',
};

/** A grid whose headings are known. It hands out each column for one role, and accounts for the rest. */
export class Table {
  readonly place: string;
  readonly titles: Titles;
  /** The table's subject, if only the name of the whole file gave it. */
  subjectByFileName: string | undefined;
  private readonly roles = new Map<Column, string>();
  private readonly reasons = new Map<Column, string>();

  constructor(
    private readonly file: string,
    readonly grid: Grid,
    readonly layout: Layout,
    private readonly settings: Settings,
  ) {
    this.place = placeOf(file, grid.part);
    this.titles = new Titles(layout, (...fault) => this.refusal(...fault));
    for (const name of settings.ignored) this.ignore(this.columnNamed(name, '--ignore'), 'as --ignore says');
  }

  /** The names of the sheet and the file, without their extensions. */
  get names(): string[] {
    const names = [...(this.grid.part?.split(': ').reverse() ?? []), this.file];
    return names.map((name) =>
      basename(name)
        .replace(/\.(zip|gz)$/i, '')
        .replace(TABLE_FILE, '')
        .normalize(),
    );
  }

  /** The columns that have no role yet, and that `--columns` does not keep for one. */
  get free(): Column[] {
    const kept = [...this.settings.assigned.values()].map((name) => this.columnNamed(name));
    return this.layout.columns.filter(
      (column) => !this.roles.has(column) && !this.reasons.has(column) && !kept.includes(column),
    );
  }

  async *rows(): AsyncGenerator<readonly Row[]> {
    const firstLine = this.layout.sample[0]?.line ?? 0;
    for await (const batch of this.grid.rows()) {
      yield (batch[0]?.line ?? 0) >= firstLine ? batch : batch.filter(({ line }) => line >= firstLine);
    }
  }

  use<T extends Column | undefined>(role: string, column: T): T {
    if (column) this.roles.set(column, role);
    return column;
  }

  /** Takes a column out of consideration. The report names it, with the reason. */
  ignore(column: Column, reason: string): void {
    this.reasons.set(column, reason);
  }

  /** The column that `--columns` keeps for a role, without putting it to use. */
  keptFor(role: Role): Column | undefined {
    const name = this.settings.assigned.get(role);
    return name === undefined ? undefined : this.columnNamed(name);
  }

  usedAs(role: string): Column[] {
    return [...this.roles].flatMap(([column, each]) => (each === role ? column : []));
  }

  assigned(role: Role): Column | undefined {
    return this.use(role, this.keptFor(role));
  }

  /** The free columns that have the first of these meanings that any has. */
  headed(meanings: readonly Meaning[], fits: (column: Column) => boolean = () => true): Column[] {
    const candidates = this.free.filter(fits);
    const meaning = meanings.find((each) => candidates.some((column) => column.meanings.includes(each)));
    return meaning === undefined ? [] : candidates.filter((column) => column.meanings.includes(meaning));
  }

  /** The one column for a role. Two that differ are never chosen between. */
  column(role: Role, meanings: readonly Meaning[], fits?: (column: Column) => boolean): Column | undefined {
    const assigned = this.assigned(role);
    if (assigned) return assigned;
    const [first, ...others] = this.headed(meanings, fits);
    if (first && others.some(({ sample }) => sample.join() !== first.sample.join()))
      throw this.undecided(role, [first, ...others]);
    return this.use(role, first);
  }

  refusal(message: string, remedy: string, line = this.layout.header?.line): Refusal {
    return unreadable(this.place, message, remedy, { line });
  }

  undecided(role: string, columns: readonly Column[]): Refusal {
    const message = `Any of the columns ${listed(columns.map(titleOf))} could hold the ${role}.`;
    return this.refusal(message, `Choose one with --columns ${role}=NAME, or by its number.`);
  }

  lacks(role: string, orElse = ''): Refusal {
    const message = `No column holds the ${role}: there are ${listed(this.layout.columns.map(titleOf), 12)}.`;
    return this.refusal(message, `Name it with --columns ${role}=NAME, or by its number${orElse}.`);
  }

  /** Every column and every row above the data, as used or as ignored. */
  account(): Pick<TableUnderstood, 'columns' | 'ignored' | 'titles'> {
    const used = this.layout.columns.filter((column) => this.roles.has(column));
    const columns = used.map((column) => ({
      role: this.roles.get(column) ?? '',
      number: column.place + 1,
      heading: column.heading,
    }));
    const ignored = this.layout.columns
      .filter((column) => !this.roles.has(column) && (column.heading !== '' || column.sample.length > 0))
      .map((column) => {
        const reason = this.reasons.get(column) ?? column.meanings.map((meaning) => PASSED_OVER[meaning]).find(Boolean);
        return { number: column.place + 1, heading: column.heading && titleOf(column), ...(reason && { reason }) };
      });
    return { columns, ignored, titles: this.titles.account(used) };
  }

  /** Refuses a role in `--columns` that this kind of table has no use for. */
  checkAssigned(): void {
    for (const [role, name] of this.settings.assigned) {
      if (!this.roles.has(this.columnNamed(name)))
        throw this.refusal(`A table of ${this.settings.as} has no ${role} column.`, 'Take it out of --columns.');
    }
  }

  private columnNamed(name: string, flag = '--columns'): Column {
    const { columns } = this.layout;
    const named = (same: (label: string) => boolean): Column[] =>
      columns.filter(({ heading, labels }) => [heading, ...labels].some(same));
    const exact = named((label) => label === name);
    const [column, other] = /^\d{1,4}$/.test(name)
      ? [columns[Number(name) - 1]]
      : exact.length > 0
        ? exact
        : named((label) => squeezed(label) === squeezed(name));
    if (column && !other) return column;
    const message = `${flag} names ${quoted(name)}, which is ${column ? 'more than one' : 'no'} column.`;
    throw this.refusal(message, `Give a number, or one of ${listed(columns.map(titleOf), 12)}.`);
  }
}
