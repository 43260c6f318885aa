import { Injectable } from '@nestjs/common';
import {
  type Draft,
  draftOfAdministration,
  type FactsLeftOut,
  type LeftOutRow,
  type Problem,
  Problems,
  Refusal,
  sha256,
  type SourceFile,
} from '#events';
import type { TableReport } from '#importers';
import { explainSqliteError } from '#ledger';
import { type Current, Projector } from '#projections';
import { Clock } from '../clock';
import { type FactInput, Sources } from '../intake/sources';
import { type WritePlan, LedgerWriter, type WriteOptions, type Written } from '../writing/writer';
import { AdmittedImport } from './admitted-import';
import { cannotClashWith } from './clashes';
import { LeftOut, recordable } from './left-out';
import type { Period } from './period';
import { type PlacedFact, Staging } from './staging';
import { withdrawalOf, Withdrawals } from './withdrawals';

export interface ImportRequest extends FactInput, WriteOptions {
  /** Check everything, and store nothing. */
  readonly dryRun?: boolean;
  /** Store the good facts and return the bad ones in `leftOut`, where one bad fact would refuse them all. */
  readonly partial?: boolean;
  /** Told of the facts as they are read, before they are checked. */
  readonly onFacts?: (facts: readonly unknown[]) => void | Promise<void>;
  /** @internal Told of the new facts other than prices, levels and rates, before they are stored. It may refuse them. */
  readonly guard?: (current: Current, facts: readonly PlacedFact[]) => void;
}

export interface ImportOutcome {
  readonly dryRun: boolean;
  readonly read: number;
  readonly added: number;
  /** Those that were stored already. */
  readonly repeats: number;
  /** Of those added, how many the calculation ignores, by reason. */
  readonly disregarded: Readonly<Record<string, number>>;
  /** How many rows were left out for being at odds with stored values; and the first of them. */
  readonly conflicting: number;
  readonly conflicts: readonly Problem[];
  /** Of the conflicting rows, how many are closes that their vendor adjusted for a later split. */
  readonly adjusted: number;
  /** How many were left out because they would change a closed day. */
  readonly late: number;
  /** With `partial`: how many were left out because they are not valid, or name what the ledger does not know. */
  readonly invalid: number;
  /** The first of all the rows that were left out: 1,000, or with `partial` 20,000. */
  readonly leftOut: readonly LeftOutRow[];
  readonly warnings: readonly string[];
  /** What was understood of each table. */
  readonly reports: readonly TableReport[];
}

export type Imported = Written<ImportOutcome>;

const REFUSED = 'The import was refused, and none of it was stored.';
const CONFLICTS_LISTED = 50;

/** The files, and before them the facts that came without one. */
function withFacts({ facts, source = 'api' }: ImportRequest, files: readonly SourceFile[]): readonly SourceFile[] {
  return facts ? [{ name: source, sha256: sha256(JSON.stringify(facts)) }, ...files] : files;
}

function outcomeOf(leftOut: LeftOut): Pick<ImportOutcome, 'conflicts' | 'leftOut' | keyof LeftOut['counts']> {
  const { counts, rows } = leftOut;
  const conflicts = rows
    .filter(({ why }) => why === 'conflicting' || why === 'adjusted')
    .slice(0, CONFLICTS_LISTED)
    .map(({ why, time, fact, ...problem }) => problem);
  return { ...counts, conflicting: counts.conflicting + counts.adjusted, conflicts, leftOut: rows };
}

/** What was left out, unless that is on record already. */
function recordOf(
  { fold, head }: Current,
  leftOut: LeftOut,
  request: ImportRequest,
  files: readonly SourceFile[],
): FactsLeftOut | undefined {
  const event = leftOut.isEmpty ? undefined : leftOut.event(withFacts(request, files));
  return event && fold.catalog.positionOfId(event.id, head.position) === undefined ? event : undefined;
}

/** Appends facts in one commit, or refuses them all. */
@Injectable()
export class ImportFacts {
  constructor(
    private readonly projector: Projector,
    private readonly writer: LedgerWriter,
    private readonly clock: Clock,
  ) {}

  async run(request: ImportRequest): Promise<Imported> {
    const { dryRun = false, partial, table } = request;
    const sources = await Sources.of(request, this.projector, dryRun && !partial);
    const problems = new Problems();
    const leftOut = partial ? LeftOut.anything() : table ? LeftOut.ofDownload() : LeftOut.nothing();
    const staging = new Staging(problems, leftOut);
    try {
      // A row of a table that cannot be read may be part of a fact, or show that the others were misread.
      for await (const { file, lines } of sources.batches(partial && !table ? leftOut.asProblems() : problems)) {
        await request.onFacts?.(lines.map(({ value }) => value));
        await staging.add(file, lines);
      }
      problems.refuseIfAny(REFUSED);
      staging.flush();
      const files = await sources.files();
      return await this.writer.write(dryRun ? { ...request, request: undefined } : request, (current) =>
        this.decide(current, request, staging, files, sources.reports),
      );
    } catch (error) {
      if (error instanceof Refusal && error.code === 'invalid-input' && !dryRun)
        await this.recordRefusal(request, sources, staging.period, error);
      throw explainSqliteError(error, 'The temporary file of the import');
    } finally {
      staging.spool.close();
    }
  }

  private decide(
    current: Current,
    request: ImportRequest,
    staging: Staging,
    files: readonly SourceFile[],
    reports: readonly TableReport[],
  ): WritePlan<ImportOutcome> {
    const { dryRun = false, onProgress } = request;
    onProgress?.({ stage: 'Checking', done: 0 });
    const [admitted, warnings] = this.admit(current, request, staging, files);
    const { problems, disregarded, leftOut, facts } = admitted.admission;
    problems.refuseIfAny(REFUSED);
    request.guard?.(current, facts);
    const { added, repeats } = admitted;
    const record = recordOf(current, leftOut, request, files);
    function* drafts(): Generator<Draft> {
      let done = 0;
      for (const draft of admitted.drafts()) {
        onProgress?.({ stage: 'Storing', done: (done += draft.count), total: added });
        yield draft;
      }
      if (record) yield draftOfAdministration(record, 'imports');
      if (added > 0 && files.length > 0)
        yield draftOfAdministration({ type: 'FactsImported', files, facts: added }, 'imports');
    }
    const { read } = staging;
    const outcome = { dryRun, read, added, repeats, disregarded, ...outcomeOf(leftOut), warnings, reports };
    const cannotClash = cannotClashWith(staging);
    return {
      outcome,
      receipt: { ...outcome, leftOut: recordable(outcome.leftOut) },
      drafts: dryRun || (added === 0 && record === undefined) ? undefined : drafts,
      survives: (other) => (record === undefined || other.type !== record.type) && cannotClash(other),
    };
  }

  /** A job that sends a cancelled file again must not undo the cancellation. A file that differs, or is read otherwise, is a mended one. */
  private admit(
    current: Current,
    { dryRun, partial, table }: ImportRequest,
    staging: Staging,
    files: readonly SourceFile[],
  ): [AdmittedImport, warnings: string[]] {
    // The reader of a table has named what it does not know.
    const unknownNames = dryRun && !partial ? (table ? 'pass' : 'warn') : undefined;
    const admitting = (withdrawals: Withdrawals): AdmittedImport =>
      new AdmittedImport(current, staging, { unknownNames, withdrawals }, this.clock.now());
    const correction = withdrawalOf(current, files);
    const again = correction === undefined ? undefined : admitting(new Withdrawals(current, true));
    const isRepeat = again?.added === 0 && again.admission.problems.found.length === 0;
    if (again && isRepeat) {
      const warning = `An import of this very input was cancelled by ${correction}, which stands. To have its facts back, cancel ${correction}.`;
      return [again, [warning]];
    }
    const admitted = admitting(new Withdrawals(current));
    return [admitted, admitted.warnings()];
  }

  private async recordRefusal(
    request: ImportRequest,
    sources: Sources,
    { from, to }: Period,
    refusal: Refusal,
  ): Promise<void> {
    // A file that cannot be read brought nothing to refuse.
    const read = await sources.files().catch(() => undefined);
    if (read === undefined) return;
    const problems = refusal.problems.length > 0 ? refusal.problems : [{ message: refusal.message, remedy: '' }];
    const event = { type: 'ImportRefused', files: withFacts(request, read), problems, from, to } as const;
    const draft = draftOfAdministration(event, 'imports');
    await this.writer.write({ actor: request.actor }, () => ({
      outcome: {},
      drafts: () => [draft],
      survives: () => true,
    }));
  }
}
