import { Command } from 'nest-commander';
import { type Constituent, type Fact, quoted } from '#events';
import { CALCULATED_PRESETS, type Defined, fields, type IndexLedger, PRESETS, Refusal } from '#operations';
import { withInputs } from '../input-files';
import { type Flag, LedgerCommand, show, writeOptionsOf, WRITING, type WritingFlags, writing } from '../ledger-command';
import { describeReports } from '../table-reports';
import { warn } from '../terminal';
import { counted, table } from '../views/table';

interface Flags extends WritingFlags {
  readonly baseDate?: string;
  readonly earliest?: string;
  readonly baseValue?: string;
  readonly baseDivisor?: string;
  readonly shares?: string;
  readonly calculated?: string;
}

const COLUMNS = fields<Defined['definitions'][number]>('index', 'kind', 'baseDate', 'name', 'isin');

/** Either one number, or `NAME=NUMBER` for each of several presets. */
function figuresOf(text: string | undefined, flag: string): [string | undefined, Record<string, string> | undefined] {
  if (!text?.includes('=')) return [text, undefined];
  const pairs = text.split(',').map((pair) => pair.trim().split('='));
  const isSound =
    pairs.every((pair) => pair.length === 2) && new Set(pairs.map(([name]) => name)).size === pairs.length;
  if (isSound) return [undefined, Object.fromEntries(pairs) as Record<string, string>];
  throw new Refusal('usage', `${flag} takes a number, or NAME=NUMBER once for each preset, not ${quoted(text)}.`);
}

/** Reads a table of share counts as `import --as compositions` would, and stores nothing. */
function sharesIn(ledger: IndexLedger, path: string, date: string): Promise<Constituent[]> {
  return withInputs([path], async (files) => {
    const facts: Fact[] = [];
    const table = { as: 'compositions', index: 'CAPW', date } as const;
    const onFacts = (read: readonly unknown[]): void => void facts.push(...(read as Fact[]));
    warn(describeReports((await ledger.import({ files, table, dryRun: true, onFacts })).reports));
    const [only, other] = facts.filter((fact) => fact.type === 'CompositionSet');
    if (only === undefined || other !== undefined || only.afterCloseOf !== date)
      throw new Refusal(
        'invalid-input',
        `${path} must hold one list of share counts: those after the close of ${date}.`,
      );
    if (
      only.constituents.some(
        ({ freeFloat = '1', capping = '1' }) => !/^1(\.0+)? 1(\.0+)?$/.test(`${freeFloat} ${capping}`),
      )
    )
      throw new Refusal(
        'invalid-input',
        `${path} has free float or capping factors, and CAPW has none. Check that it is CAPW's.`,
      );
    return only.constituents;
  });
}

@Command({
  name: 'define',
  arguments: '<preset...>',
  description: "define the rule books' indices, and those that they depend on",
  argsDescription: { preset: `${Object.keys(PRESETS).join(', ')}, or all for the first ten` },
})
export class DefineCommand extends LedgerCommand<Flags> {
  protected readonly flags: Flag[] = [
    ['--base-date <date>', "start on this trading day, not the rule book's"],
    ['--earliest <date>', "start on the rule book's day, or on this one if that is earlier or there is none"],
    ['--base-value <number>', "start at this level, not the rule book's; or at several, as C4CD=1412.37,C4FU=-31.9779"],
    ['--base-divisor <number>', 'take a running basket over with this divisor; or several, as CAC40=1.5,CAPW=4'],
    ['--shares <file>', "a table of CAPW's share counts after the close of the base date, to take it over"],
    ['--dry-run', 'show the definitions, and store nothing'],
    [
      '--calculated <presets>',
      `calculate these, which are otherwise observed: any of ${Object.keys(CALCULATED_PRESETS).join(',')}`,
    ],
    ...WRITING,
  ];
  protected readonly examples = [
    'define CAPW CAPWN CAPWG CAPWA --base-date 2024-01-02',
    'define C4SD CAC3V --calculated CAC3S,CACSH',
    'define all --earliest 2016-12-19 --calculated CAC3S,CACSH',
    'define C4SD --base-date 2024-01-02 --base-value C4CD=1412.37,C4FU=-31.9779',
    'define CAPW --base-date 2024-01-02 --base-divisor 412345.678 --shares capw.csv',
  ];

  protected async execute(presets: string[], flags: Flags): Promise<void> {
    const { baseDate, earliest, shares, dryRun } = flags;
    const [baseValue, levels] = figuresOf(flags.baseValue, '--base-value');
    const [baseDivisor, divisors] = figuresOf(flags.baseDivisor, '--base-divisor');
    if (baseDate === undefined && (flags.baseDivisor ?? shares) !== undefined)
      throw new Refusal('usage', 'Say with --base-date after which close the divisor and the shares were published.');
    const defined = await writing(flags, async (ledger) =>
      ledger.define({
        presets,
        baseDate,
        earliest,
        baseValue,
        levels,
        baseDivisor,
        divisors,
        shares: shares && baseDate ? await sharesIn(ledger, shares, baseDate) : undefined,
        dryRun,
        calculated: flags.calculated?.split(','),
        ...writeOptionsOf(flags),
      }),
    );
    const { definitions: rows, added, position } = defined;
    const needsPoints =
      rows.some((fact) => fact.index === 'CAC40' && fact.kind === 'observed' && !('grossIndex' in fact)) &&
      rows.some(({ kind }) => kind === 'cumulative-dividend');
    await show(flags, defined, {
      columns: COLUMNS,
      rows,
      text: () => [
        ...table(COLUMNS, rows),
        dryRun
          ? `Would add ${counted(added, 'definition')}. Nothing was stored.`
          : `Added ${counted(added, 'definition')}. The head is at position ${position}; \`status\` says what the first close needs.`,
        ...(needsPoints
          ? [
              "CAC40's dividends will come from DividendPointsAnnounced facts. To imply them from the gross index, define CAC40GR with it.",
            ]
          : []),
      ],
    });
  }
}
