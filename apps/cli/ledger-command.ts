import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { CommandRunner } from 'nest-commander';
import {
  type AsOf,
  type Columns,
  csvLines,
  type IndexLedger,
  openLedger,
  type OpenOptions,
  Refusal,
  type WriteOptions,
} from '#operations';
import { say, warn, writeOut } from './terminal';

/** A flag in Commander's syntax, with its help. */
export type Flag = readonly [syntax: string, help: string, isRequired?: 'required'];

export interface CommonFlags {
  readonly ledger?: string;
  readonly format?: string;
}

export type ReadingFlags = CommonFlags & AsOf;

export interface WritingFlags extends CommonFlags {
  readonly actor?: string;
  readonly expectPosition?: string;
  readonly dryRun?: boolean;
}

export const LEDGER: Flag = [
  '--ledger <address>',
  'a file or an esdb:// address (default: $INDEX_LEDGER, else ./ledger.db)',
];
export const FORMAT: Flag = ['--format <format>', 'table, csv or json (default: table)'];
export const ACTOR: Flag = [
  '--actor <name>',
  'who is recorded as doing this (default: $INDEX_LEDGER_ACTOR, else your user name)',
];
export const KNOWN_AT: Flag = ['--known-at <position|instant>', 'answer as the ledger did then'];
export const READING: readonly Flag[] = [
  KNOWN_AT,
  ['--published', 'as first published, ignoring restatements'],
  FORMAT,
  LEDGER,
];
export const WRITING: readonly Flag[] = [
  ACTOR,
  ['--expect-position <position>', 'refuse if the ledger has moved on from it'],
  FORMAT,
  LEDGER,
];
export const PERIOD: readonly Flag[] = [
  ['--from <date>', 'the first date'],
  ['--to <date>', 'the last date'],
];
export const AT: Flag = [
  '--at <when>',
  'a date, for its close, or a time (Paris, unless it has an offset)',
  'required',
];

/** One answer in each of the three formats. */
export interface Presentation<Row> {
  readonly columns: Columns<Row>;
  readonly rows: Iterable<Row>;
  readonly text: () => readonly string[];
}

export function addressOf({ ledger }: CommonFlags): string {
  return ledger || process.env['INDEX_LEDGER'] || './ledger.db';
}

export function wholeNumber(text: string | undefined, flag: string): number | undefined {
  if (text === undefined) return undefined;
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new Refusal('usage', `${flag} takes a whole number, not "${text}".`);
}

export function writeOptionsOf({ actor, expectPosition }: WritingFlags): WriteOptions {
  return { actor, expectPosition: wholeNumber(expectPosition, '--expect-position') };
}

/** Closes a table with the position that it used. */
export function knownAtLine({ position }: { readonly position: number }, { published }: AsOf): string {
  return `${published ? 'As first published' : 'Official'}, as known at position ${position}.`;
}

export async function withLedger<T>(
  address: string,
  options: OpenOptions,
  work: (ledger: IndexLedger) => Promise<T>,
): Promise<T> {
  const ledger = await openLedger(address, options);
  ledger.warnings$.subscribe(({ message }) => warn([`Warning: ${message}`]));
  try {
    // If the ledger cannot be read, the command itself has more to say about that.
    await ledger.rollbacks().catch((error: unknown) => {
      if (!(error instanceof Refusal)) throw error;
    });
    return await work(ledger);
  } finally {
    await ledger.dispose();
  }
}

export function reading<T>(flags: CommonFlags, work: (ledger: IndexLedger) => Promise<T>): Promise<T> {
  return withLedger(addressOf(flags), { access: 'read' }, work);
}

export function writing<T>(flags: WritingFlags, work: (ledger: IndexLedger) => Promise<T>): Promise<T> {
  return withLedger(addressOf(flags), { access: flags.dryRun ? 'read' : 'create' }, work);
}

export function show<Row>(
  { format = 'table' }: CommonFlags,
  answer: { readonly position: number },
  { columns, rows, text }: Presentation<Row>,
): Promise<void> {
  if (format === 'json') return writeOut([JSON.stringify(answer, undefined, 2), '\n']);
  return format === 'csv' ? writeOut(csvLines(columns, rows, answer.position)) : say(text());
}

/** With these, a new ledger is no surprise. */
const STARTING_COMMANDS: readonly string[] = ['import', 'define', 'restore', 'demo'];

/** A command with its flags and examples as data, which keeps each command to its one job. */
export abstract class LedgerCommand<Flags extends CommonFlags> extends CommandRunner {
  protected abstract readonly flags: readonly Flag[];
  protected abstract readonly examples: readonly string[];

  protected abstract execute(words: string[], flags: Flags): Promise<void>;

  override setCommand(command: Parameters<CommandRunner['setCommand']>[0]): this {
    super.setCommand(command);
    for (const [syntax, help, isRequired] of this.flags)
      command[isRequired ? 'requiredOption' : 'option'](syntax, help);
    command.addHelpText(
      'after',
      `\nExample${this.examples.length > 1 ? 's' : ''}:\n${this.examples.map((example) => `  index-ledger ${example}`).join('\n')}`,
    );
    command.allowExcessArguments(false).exitOverride();
    return this;
  }

  override async run(words: string[]): Promise<void> {
    const flags = this.command.opts() as Flags;
    if (!['table', 'csv', 'json'].includes(flags.format ?? 'table'))
      throw new Refusal('usage', `--format takes table, csv or json, not "${flags.format}".`);
    const address = addressOf(flags);
    const mayBeMistyped = !STARTING_COMMANDS.includes(this.command.name()) && !existsSync(address);
    try {
      await this.execute(words, flags);
    } finally {
      if (mayBeMistyped && existsSync(address))
        warn([
          `Warning: there was no ledger at ${resolve(address)}, so a new one was made. If the path is mistyped, delete it.`,
        ]);
    }
  }
}
