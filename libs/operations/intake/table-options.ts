import { kebabCase, quoted, Refusal, suggestion } from '#events';
import { TABLE_KINDS, TABLE_OPTION_HELP, type TableOptions } from '#importers';

/** Flags or query parameters, among which may be those of a table. */
export type TableFlags = Partial<Omit<TableOptions, 'as'>> & { readonly as?: string };

/** Nothing if the input is not said to be a table. */
export function tableOptionsOf(flags: TableFlags): TableOptions | undefined {
  const given = TABLE_OPTION_HELP.map(({ option }) => option).filter((option) => flags[option] !== undefined);
  if (given[0] === undefined) return undefined;
  if (flags.as === undefined)
    throw new Refusal('usage', `--${kebabCase(given[0])} is for tables. Say what the table holds, with --as.`);
  const as = TABLE_KINDS.find((kind) => kind === flags.as);
  if (as === undefined)
    throw new Refusal(
      'usage',
      `${quoted(flags.as)} is not a kind of table. ${suggestion(flags.as, TABLE_KINDS)}--as takes ${TABLE_KINDS.join(', ')}.`,
    );
  return { ...Object.fromEntries(given.map((option) => [option, flags[option]])), as };
}
