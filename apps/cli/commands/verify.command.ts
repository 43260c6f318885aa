import { availableParallelism } from 'node:os';
import { Command } from 'nest-commander';
import { kebabCase } from '#events';
import { fields, type InputFile, Refusal, type Verification, verifyExport, type VerifyOptions } from '#operations';
import { readSmallFile, withInputs } from '../input-files';
import {
  type CommonFlags,
  type Flag,
  FORMAT,
  KNOWN_AT,
  LEDGER,
  LedgerCommand,
  reading,
  show,
  wholeNumber,
} from '../ledger-command';
import { readCheckpoint } from '../signed-files';
import { showProgress } from '../terminal';
import { verificationLines } from '../views/verification';
import { checkConsistency, checkEvidence } from './verify-offline';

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
}

/** Each thread takes about 70 MB. */
const USUAL_THREADS = Math.min(availableParallelism(), 2);
const MOST_THREADS = 64;

/** Each of these names what is checked, or how far, so one at most may be given. */
const SUBJECTS = ['export', 'evidence', 'consistency', 'knownAt'] as const;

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
    const [subject, other] = SUBJECTS.filter((name) => flags[name] !== undefined).map((name) => `--${kebabCase(name)}`);
    if (other) throw new Refusal('usage', `Give ${subject} or ${other}, not both.`);
    if (flags.evidence !== undefined) return checkEvidence(flags.evidence, flags);
    if (flags.consistency !== undefined && flags.checkpoint !== undefined)
      throw new Refusal('usage', 'A consistency proof holds its own checkpoints: leave out --checkpoint.');
    if (flags.consistency !== undefined) return checkConsistency(flags.consistency, flags);
    const options = scopedOptionsOf(flags);
    const result =
      flags.export === undefined
        ? await reading(flags, (ledger) => ledger.verify({ ...options, knownAt }))
        : await withInputs([flags.export], ([file]) => verifyExport(file as InputFile, options));
    await showVerification(flags, result);
  }
}
