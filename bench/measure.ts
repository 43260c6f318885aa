import { spawnSync } from 'node:child_process';
import { copyFileSync, existsSync, rmSync, statSync } from 'node:fs';
import { loadavg } from 'node:os';
import { join } from 'node:path';

export const CLI = join(__dirname, '../apps/cli/main.js');

/** Set by the options of the same names. */
export interface Sizes {
  readonly feeders: number;
  /** For each kind of work that `feeders` measures. */
  readonly seconds: number;
  readonly facts: number;
  /** The younger of the two ages that `aged` measures. */
  readonly days: number;
}

export interface Cost {
  readonly seconds: number;
  readonly megabytes: number;
  /** Of all its threads together. */
  readonly cpuSeconds: number;
}

/** Times a whole process, from its start to its exit. */
export function run(script: string, ...words: string[]): Cost {
  const started = performance.now();
  const { status, stderr, output } = spawnSync(
    process.execPath,
    ['--require', join(__dirname, 'peak-memory.js'), script, ...words],
    { stdio: ['ignore', 'ignore', 'pipe', 'pipe'], encoding: 'utf8' },
  );
  if (status !== 0) throw new Error(`${words.join(' ')} failed: ${stderr}`);
  const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(output[3] ?? '') as NodeJS.ResourceUsage;
  const seconds = (performance.now() - started) / 1_000;
  return { seconds, megabytes: maxRSS / 1_024, cpuSeconds: (userCPUTime + systemCPUTime) / 1e6 };
}

export function cli(ledger: string, ...words: string[]): Cost {
  return run(CLI, ...words, '--ledger', ledger);
}

export function percentile(values: readonly number[], percent: number): number {
  return values.toSorted((a, b) => a - b)[Math.ceil((values.length * percent) / 100) - 1] ?? NaN;
}

function summary(costs: readonly Cost[]): Cost {
  const median = (field: keyof Cost): number =>
    percentile(
      costs.map((cost) => cost[field]),
      50,
    );
  return {
    seconds: median('seconds'),
    cpuSeconds: median('cpuSeconds'),
    megabytes: Math.max(...costs.map(({ megabytes }) => megabytes)),
  };
}

/** The median time of several runs, and the most memory that any took. */
export function typical(times: number, measure: (round: number) => Cost): Cost {
  return summary(Array.from({ length: times }, (_, round) => measure(round)));
}

/** Likewise for kinds of work that are compared. They take turns, so that a change in the machine's load falls on all. */
export function inTurns<Name extends string>(times: number, works: Record<Name, () => Cost>): Record<Name, Cost> {
  const names = Object.keys(works) as Name[];
  const rounds = Array.from({ length: times }, () => names.map((name) => works[name]()));
  const summaries = names.map((name, place) => [name, summary(rounds.map((costs) => costs[place] as Cost))]);
  return Object.fromEntries(summaries) as Record<Name, Cost>;
}

export async function milliseconds(work: () => Promise<unknown>): Promise<number> {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

const SUFFIXES = ['', '-wal', '.cache', '.cache-wal'];

/** The ledger and its cache together. */
export function diskMegabytes(ledger: string): number {
  return (
    SUFFIXES.reduce((sum, suffix) => sum + (statSync(ledger + suffix, { throwIfNoEntry: false })?.size ?? 0), 0) /
    1_048_576
  );
}

export function copyLedger(from: string, to: string): void {
  for (const suffix of SUFFIXES) {
    rmSync(to + suffix, { force: true });
    if (existsSync(from + suffix)) copyFileSync(from + suffix, to + suffix);
  }
}

/** Over the last minute. */
export const load = (): string => (loadavg()[0] ?? 0).toFixed(1);
export const secondsOf = ({ seconds }: Cost): string => `${seconds.toFixed(2)} s`;
export const costOf = (cost: Cost): string => `${secondsOf(cost)}, ${cost.megabytes.toFixed(0)} MB`;
export const times = (ratio: number): string => `${ratio.toFixed(2)}×`;

export function heading(...titles: string[]): void {
  console.log(`\n| ${titles.join(' | ')} |\n|${titles.map(() => ' --- |').join('')}`);
}

export function row(...cells: string[]): void {
  console.log(`| ${cells.join(' | ')} |`);
}
