import { Command } from 'nest-commander';
import { type Explained, type Explanation, EXPLANATION_COLUMNS, explanationRows } from '#operations';
import {
  AT,
  type Flag,
  knownAtLine,
  LedgerCommand,
  READING,
  reading,
  type ReadingFlags,
  show,
  wholeNumber,
} from '../ledger-command';
import { provenance } from '../views/events';
import { shortened } from '../views/table';

type Flags = ReadingFlags & { readonly at: string; readonly depth?: string };

function treeLines(node: Explanation, depth: number, shown: Set<number>): string[] {
  const { label, value, formula, clause, choice, events = [], inputs = [] } = node;
  events.forEach((position) => shown.add(position));
  const children = depth > 0 ? inputs : [];
  const details = [
    formula && `= ${formula}`,
    choice && `Choice: ${choice}`,
    inputs.length > children.length && `… ${inputs.length} inputs`,
  ].filter(Boolean);
  return [
    [
      label + (value === undefined ? '' : `: ${shortened(value)}`),
      clause && `(${clause})`,
      ...events.map((position) => `#${position}`),
    ]
      .filter(Boolean)
      .join('  '),
    ...details.map((detail) => `${children.length > 0 ? '│ ' : '  '}${detail}`),
    ...children.flatMap((child, place) => {
      const [first, rest] = place === children.length - 1 ? ['└─ ', '   '] : ['├─ ', '│  '];
      return treeLines(child, depth - 1, shown).map((line, number) => (number === 0 ? first : rest) + line);
    }),
  ];
}

function lines(
  { index, time, level, status, flags, publishedLevel, tree, events }: Explained,
  depth: number,
): string[] {
  const shown = new Set<number>();
  const body = treeLines(tree, depth, shown);
  const cited = events.filter(({ position }) => shown.has(position));
  const files = new Map(
    cited.flatMap(({ source, sourceSha256 }) => (sourceSha256 ? [[sourceSha256, source] as const] : [])),
  );
  return [
    `${index} at ${time}: ${level} (${[...new Set([status, ...flags])].join(', ')})${publishedLevel ? `, first published as ${publishedLevel}` : ''}`,
    '',
    ...body,
    '',
    ...cited.map(provenance),
    ...[...files].map(([hash, name]) => `${name} has SHA-256 ${hash}`),
  ];
}

@Command({ name: 'explain', arguments: '<index>', description: 'a level as a tree of formulas, inputs and events' })
export class ExplainCommand extends LedgerCommand<Flags> {
  protected readonly flags: Flag[] = [
    AT,
    ['--depth <levels>', 'how deep the table goes (default: all the way)'],
    ...READING,
  ];
  protected readonly examples = ['explain C4SD --at 2024-06-28 --depth 2'];

  protected async execute([index = '']: string[], flags: Flags): Promise<void> {
    const depth = wholeNumber(flags.depth, '--depth') ?? Infinity;
    const explained = await reading(flags, (ledger) => ledger.explain({ ...flags, index }));
    await show(flags, explained, {
      columns: EXPLANATION_COLUMNS,
      rows: explanationRows(explained.tree),
      text: () => [...lines(explained, depth), knownAtLine(explained, flags)],
    });
  }
}
