import { quoted, suggestion } from '#events';
import { Refusal, TABLE_OPTION_HELP, type TableOptions } from '#operations';
import { HTTP_LIMITS } from '../settings';

interface Parameter<Type = keyof Types> {
  readonly type: Type;
  readonly description: string;
}

const text = (description: string): Parameter<'string'> => ({ type: 'string', description });
const flag = (description: string): Parameter<'boolean'> => ({ type: 'boolean', description });
const whole = (description: string): Parameter<'integer'> => ({ type: 'integer', description });

const OWN = {
  knownAt: text('A position, or an instant of recording: answer as the ledger did then.'),
  published: flag('As first published, ignoring restatements.'),
  format: text('json (the default), or csv for the whole list at once. `Accept: text/csv` does the same.'),
  limit: whole(`Rows a page: ${HTTP_LIMITS.defaultPage} unless given, and ${HTTP_LIMITS.largestPage} at most.`),
  cursor: text('The `nextCursor` of the page before. It holds the position, so later appends do not shift the pages.'),
  at: text('A date, for its close, or a time (Paris, unless it has an offset).'),
  from: text('The first date.'),
  to: text('The last date.'),
  intraday: flag('The 15 s levels, not the closes.'),
  indices: text('Indices, separated by commas.'),
  month: text('A month, as YYYY-MM.'),
  since: text('The earlier position, or instant of recording.'),
  id: text('The id of one event.'),
  stream: text('A stream, such as instrument-X07.'),
  type: text('Types of event, separated by commas.'),
  instrument: text('An instrument.'),
  index: text('An index.'),
  actor: text('Who recorded it.'),
  fromPosition: whole('The first position.'),
  toPosition: whole('The last position.'),
  disregarded: flag('Only prices that the calculation ignores, and refused imports.'),
  newestFirst: flag('In reverse order.'),
  dryRun: flag('Check it, and store nothing.'),
  expectPosition: whole('Refuse if the ledger has moved on from this position.'),
  partial: flag('Store the good facts, and return the bad ones.'),
  status: text('open, approved, rejected or withdrawn.'),
  reason: text('Why it is proposed.'),
  record: flag('Append the result as an event, and sign a checkpoint if the server keeps them.'),
  terms: flag('As CSV, the split by the terms of the formula, not by constituent.'),
  table: text('The name of one table of the report.'),
  tolerance: text(
    'The largest difference that still agrees: in points, or for weights in percentage points. The default is 0.',
  ),
  compare: text('What the file holds: levels (the default) or weights.'),
  proForma: flag('A review that is not announced yet, worked out on the latest prices.'),
  opening: flag("The basket before that day's open. `at=tomorrow` gives that of the first open day."),
  name: text("The file's name, which is recorded as the source of its facts."),
};

interface Types {
  string: string;
  boolean: boolean;
  integer: number;
}

export type Parameters = {
  readonly [Name in keyof typeof OWN]?: Types[(typeof OWN)[Name]['type']];
} & Partial<TableOptions>;
export type ParameterName = keyof Parameters;

export const TABLE_PARAMETERS: readonly ParameterName[] = TABLE_OPTION_HELP.map(({ option }) => option);

export const PARAMETERS: Readonly<Record<string, Parameter>> = {
  ...Object.fromEntries(TABLE_OPTION_HELP.map(({ option, value, help }) => [option, value ? text(help) : flag(help)])),
  ...OWN,
};

function valueOf(name: string, given: unknown): string | number | boolean {
  const type = PARAMETERS[name]?.type;
  if (typeof given !== 'string') throw new Refusal('usage', `The parameter ${name} is given more than once.`);
  // A plus sign that was not escaped arrives as a space.
  if (type === 'string')
    return ['at', 'knownAt', 'since'].includes(name) ? given.replace(/(T[\d:.]+) (\d\d(:?\d\d)?)$/, '$1+$2') : given;
  if (type === 'boolean' && ['true', 'false', ''].includes(given)) return given !== 'false';
  if (type === 'integer' && /^\d{1,15}$/.test(given)) return Number(given);
  throw new Refusal(
    'usage',
    `The parameter ${name} takes ${type === 'boolean' ? 'true or false' : 'a whole number'}, not ${quoted(given)}.`,
  );
}

/** An unknown parameter is refused: a mistyped `knownAt` must not quietly give today's figures. */
export function readParameters(
  query: object,
  allowed: readonly ParameterName[],
  required: readonly ParameterName[],
): Parameters {
  const missing = required.find((name) => !(name in query));
  if (missing) throw new Refusal('usage', `The parameter ${missing} is missing. ${PARAMETERS[missing]?.description}`);
  const names: readonly string[] = [...required, ...allowed];
  const entries = Object.entries(query).map(([name, given]) => {
    if (names.includes(name)) return [name, valueOf(name, given)];
    throw new Refusal(
      'usage',
      `This route has no parameter ${quoted(name)}. ${suggestion(name, names)}It takes ${names.join(', ') || 'none'}.`,
    );
  });
  return Object.fromEntries(entries) as Parameters;
}
