import { parse as parsePath } from 'node:path';
import { type Problem, quoted, type Refusal } from '#events';
import { unreadable } from '../unreadable';
import { isMissingName, plainText, squeezed } from './cells/text';
import { type Grid, placeOf, type Row } from './grids/grid';
import type { Column } from './layout/column';
import type { Layout } from './layout/layout';
import type { Meaning } from './layout/vocabulary';
import type { ColumnUsed } from './report';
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

/** A grid whose headings are known. It hands out each column for one role. */
export class Table {
  readonly place: string;
  private readonly roles = new Map<Column, string>();

  constructor(
    private readonly file: string,
    readonly grid: Grid,
    readonly layout: Layout,
    private readonly settings: Settings,
  ) {
    this.place = placeOf(file, grid.part);
  }

  /** The names of the sheet and the file, without their extensions. */
  get names(): string[] {
    const names = [...(this.grid.part?.split(': ').reverse() ?? []), this.file];
    return names.map((name) =>
      parsePath(name)
        .base.replace(/(\.(csv|tsv|txt|xlsx|zip|gz))+$/i, '')
        .normalize(),
    );
  }

  /** The columns that have no role yet, and that `--columns` does not keep for one. */
  get free(): Column[] {
    const kept = [...this.settings.assigned.values()].map((name) => this.columnNamed(name));
    return this.layout.columns.filter((column) => !this.roles.has(column) && !kept.includes(column));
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

  assigned(role: Role): Column | undefined {
    const name = this.settings.assigned.get(role);
    return name === undefined ? undefined : this.use(role, this.columnNamed(name));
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

  columnsUsed(): ColumnUsed[] {
    const used = [...this.roles].map(([{ place, heading }, role]) => ({ role, number: place + 1, heading }));
    return used.sort((a, b) => a.number - b.number);
  }

  /** Refuses a role in `--columns` that this kind of table has no use for. */
  checkAssigned(): void {
    for (const [role, name] of this.settings.assigned) {
      if (!this.roles.has(this.columnNamed(name)))
        throw this.refusal(`A table of ${this.settings.as} has no ${role} column.`, 'Take it out of --columns.');
    }
  }

  private columnNamed(name: string): Column {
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
    const message = `--columns names ${quoted(name)}, which is ${column ? 'more than one' : 'no'} column.`;
    throw this.refusal(message, `Give a number, or one of ${listed(columns.map(titleOf), 12)}.`);
  }
}
