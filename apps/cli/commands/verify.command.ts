import { availableParallelism } from 'node:os';
import { Command } from 'nest-commander';
import { kebabCase } from '#events';
import { fields, type InputFile, Refusal, type Verification, verifyExport, type VerifyOptions } from '#operations';
import { readSmallFile, withInputs } from '../input-files';
import {
  ACTOR,
  addressOf,
  type CommonFlags,
  type Flag,
  FORMAT,
  KNOWN_AT,
  LEDGER,
  LedgerCommand,
  reading,
  show,
  wholeNumber,
  withLedger,
} from '../ledger-command';
import { readCheckpoint } from '../signed-files';
import { keepHeapSteady } from '../steady-heap';
import { showProgress } from '../terminal';
import { verificationLines } from '../views/verification';
import { checkConsistency, checkEvidence } from '../verify-offline';

export interface CheckpointFlags extends CommonFlags {
  readonly checkpoint?: string;
  readonly publicKey?: string;
}

interface Flags extends CheckpointFlags {
  readonly export?: string;
  readonly evidence?: string;
  readonly consistency?: string;
  readonly knownAt?: string;
  readonly since?: string;
  readonly from?: string;
  readonly to?: string;
  readonly threads?: string;
  readonly record?: boolean;
  readonly actor?: string;
}

/** Each further thread takes about 70 MB. */
const USUAL_THREADS = Math.min(availableParallelism(), 2);
const MOST_THREADS = 64;

const SCOPES = ['knownAt', 'since', 'from', 'to'] as const;

/** Each of these flags asks for another kind of check, with which those beside it would have no meaning. */
const RULED_OUT: readonly (readonly [keyof Flags, readonly (keyof Flags)[]])[] = [
  ['evidence', ['consistency', 'export', 'record', ...SCOPES]],
  ['consistency', ['checkpoint', 'export', 'record', ...SCOPES]],
  ['record', ['export', ...SCOPES]],
];

function checkCombination(flags: Flags): void {
  for (const [flag, others] of RULED_OUT) {
    const other = flags[flag] === undefined ? undefined : others.find((name) => flags[name] !== undefined);
    if (other) throw new Refusal('usage', `Give --${flag} or --${kebabCase(other)}, not both.`);
  }
}

export const CHECKPOINT_FLAGS: readonly Flag[] = [
  ['--checkpoint <file>', 'also hold it to a head that was signed earlier'],
  ['--public-key <file>', 'the key that the checkpoint or evidence must be signed with'],
];

export function verifyOptionsOf({ checkpoint, publicKey }: CheckpointFlags): VerifyOptions {
  if (publicKey !== undefined && checkpoint === undefined)
    throw new Refusal('usage', '--public-key goes with --checkpoint or --since.');
  return {
    checkpoint: checkpoint === undefined ? undefined : readCheckpoint(checkpoint),
    publicKey: publicKey && readSmallFile(publicKey),
    onProgress: showProgress,
  };
}

function scopedOptionsOf(flags: Flags): VerifyOptions {
  const { since, from, to, checkpoint } = flags;
  const threads = wholeNumber(flags.threads, '--threads') ?? USUAL_THREADS;
  if (threads < 1 || threads > MOST_THREADS)
    throw new Refusal('usage', `--threads takes a number from 1 to ${MOST_THREADS}.`);
  if (since === undefined) return { ...verifyOptionsOf(flags), from, to, threads };
  if (checkpoint !== undefined) throw new Refusal('usage', 'Give --since or --checkpoint, not both.');
  const { checkpoint: signed, ...options } = verifyOptionsOf({ ...flags, checkpoint: since });
  return { ...options, since: signed, from, to, threads };
}

export function showVerification(flags: CommonFlags, result: Verification, ...closing: string[]): Promise<void> {
  const columns = fields<Verification>(
    'position',
    'hash',
    'commits',
    'facts',
    'determinations',
    'closedDays',
    'firstDay',
    'lastDay',
    'restatedDays',
    'marks',
    'corrections',
    'snapshots',
  );
  return show(flags, result, { columns, rows: [result], text: () => [...verificationLines(result), ...closing] });
}

@Command({
  name: 'verify',
  description: 'check the hash chain, and recompute every published figure from the events before it',
})
export class VerifyCommand extends LedgerCommand<Flags> {
  protected readonly flags: Flag[] = [
    ['--export <file>', 'check an export on its own, not the ledger'],
    ['--evidence <file>', 'check the evidence of one level, which needs no ledger'],
    ['--consistency <file>', 'check the proof that one checkpoint only adds to another, which needs no ledger'],
    ...CHECKPOINT_FLAGS,
    ['--since <checkpoint>', 'take the ledger up to that checkpoint as signed, and check only what came after'],
    ['--from <date>', 'recalculate only from this date'],
    ['--to <date>', 'recalculate only up to this date'],
    ['--threads <count>', `how many threads share the live days (default: ${USUAL_THREADS})`],
    [KNOWN_AT[0], 'check only as far as that'],
    ['--record', 'append the result to the ledger, whether it passes or fails'],
    ACTOR,
    FORMAT,
    LEDGER,
  ];
  protected readonly examples = [
    'verify',
    'verify --since yesterday.checkpoint --public-key signing.key.pub',
    'verify --export ledger.jsonl --checkpoint 2024-06.checkpoint --public-key signing.key.pub',
    'verify --evidence capw.evidence.json --public-key signing.key.pub',
  ];

  protected async execute(_: string[], flags: Flags): Promise<void> {
    const { knownAt } = flags;
    if (flags.export !== undefined && knownAt !== undefined)
      throw new Refusal('usage', 'An export is checked whole: leave out --known-at.');
    checkCombination(flags);
    if (flags.evidence !== undefined) return checkEvidence(flags.evidence, flags);
    if (flags.consistency !== undefined) return checkConsistency(flags.consistency, flags);
    const options = scopedOptionsOf(flags);
    keepHeapSteady();
    if (flags.record) {
      const recorded = await withLedger(addressOf(flags), { access: 'write' }, (ledger) =>
        ledger.verifications.record({ ...options, actor: flags.actor }),
      );
      return showVerification(flags, recorded, 'It is on record.');
    }
    const result =
      flags.export === undefined
        ? await reading(flags, (ledger) => ledger.verify({ ...options, knownAt }))
        : await withInputs([flags.export], ([file]) => verifyExport(file as InputFile, options));
    await showVerification(flags, result);
  }
}
