import { Command } from 'nest-commander';
import { CALCULATED_PRESETS, type Defined, fields, PRESETS } from '#operations';
import { type Flag, LedgerCommand, show, writeOptionsOf, WRITING, type WritingFlags, writing } from '../ledger-command';
import { counted, table } from '../views/table';

interface Flags extends WritingFlags {
  readonly baseDate?: string;
  readonly earliest?: string;
  readonly baseValue?: string;
  readonly calculated?: string;
}

const COLUMNS = fields<Defined['definitions'][number]>('index', 'kind', 'baseDate', 'name', 'isin');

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
    ['--base-value <number>', "start at this level, not the rule book's"],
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
  ];

  protected async execute(presets: string[], flags: Flags): Promise<void> {
    const { baseDate, earliest, baseValue } = flags;
    const defined = await writing(flags, (ledger) =>
      ledger.define({
        presets,
        baseDate,
        earliest,
        baseValue,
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
        `Added ${counted(added, 'definition')}. The head is at position ${position}; \`status\` says what the first close needs.`,
        ...(needsPoints
          ? [
              "CAC40's dividends will come from DividendPointsAnnounced facts. To imply them from the gross index, define CAC40GR with it.",
            ]
          : []),
      ],
    });
  }
}
