import { Injectable } from '@nestjs/common';
import { type Draft, draftOfAdministration, type Problem, Problems, Refusal, sha256 } from '#events';
import type { TableReport } from '#importers';
import { explainSqliteError } from '#ledger';
import { Projector } from '#projections';
import { type FactInput, Sources } from '../intake/sources';
import { type WritePlan, LedgerWriter, type WriteOptions, type Written } from '../writing/writer';
import { AdmittedImport } from './admitted-import';
import { cannotClashWith } from './clashes';
import { Staging } from './staging';

export interface ImportRequest extends FactInput, WriteOptions {
  /** Check everything, and store nothing. */
  readonly dryRun?: boolean;
  /** Told of the facts as they are read, before they are checked. */
  readonly onFacts?: (facts: readonly unknown[]) => void | Promise<void>;
}

export interface ImportOutcome {
  readonly dryRun: boolean;
  readonly read: number;
  readonly added: number;
  /** Those that were stored already. */
  readonly repeats: number;
  /** Of those added, how many the calculation ignores, by reason. */
  readonly disregarded: Readonly<Record<string, number>>;
  /** Values of a table that differ from stored ones, and were left out; and the first of them. */
  readonly conflicting: number;
  readonly conflicts: readonly Problem[];
  readonly warnings: readonly string[];
  /** What was understood of each table. */
  readonly reports: readonly TableReport[];
}

export type Imported = Written<ImportOutcome>;

const REFUSED = 'The import was refused, and none of it was stored.';

/** Appends facts, all or none. */
@Injectable()
export class ImportFacts {
  constructor(
    private readonly projector: Projector,
    private readonly writer: LedgerWriter,
  ) {}

  async run(request: ImportRequest): Promise<Imported> {
    const { dryRun = false } = request;
    const sources = await Sources.of(request, this.projector, dryRun);
    const problems = new Problems();
    const staging = new Staging(problems);
    try {
      for await (const { file, lines } of sources.batches(problems)) {
        await request.onFacts?.(lines.map(({ value }) => value));
        await staging.add(file, lines);
      }
      problems.refuseIfAny(REFUSED);
      staging.flush();
      return await this.store(request, sources, staging);
    } catch (error) {
      if (error instanceof Refusal && error.code === 'invalid-input' && !dryRun)
        await this.recordRefusal(request, sources, error);
      throw explainSqliteError(error, 'The temporary file of the import');
    } finally {
      staging.spool.close();
    }
  }

  private async store(request: ImportRequest, sources: Sources, staging: Staging): Promise<Imported> {
    const { dryRun = false, table, onProgress } = request;
    const files = await sources.files();
    return this.writer.write(
      dryRun ? { ...request, request: undefined } : request,
      (current): WritePlan<ImportOutcome> => {
        onProgress?.({ stage: 'Checking', done: 0 });
        // A later download may overlap an earlier one and differ from it: what is new is still wanted.
        const admitted = new AdmittedImport(current, staging, { lenient: dryRun, skipConflicts: table !== undefined });
        const { problems, disregarded, conflicting, conflicts } = admitted.admission;
        problems.refuseIfAny(REFUSED);
        const { added, repeats } = admitted;
        function* drafts(): Generator<Draft> {
          let done = 0;
          for (const draft of admitted.drafts()) {
            onProgress?.({ stage: 'Storing', done: (done += draft.count), total: added });
            yield draft;
          }
          if (files.length > 0) yield draftOfAdministration({ type: 'FactsImported', files, facts: added }, 'imports');
        }
        return {
          outcome: {
            dryRun,
            read: staging.read,
            added,
            repeats,
            disregarded,
            conflicting,
            conflicts,
            warnings: admitted.warnings(),
            reports: sources.reports,
          },
          drafts: dryRun || added === 0 ? undefined : drafts,
          survives: cannotClashWith(staging),
        };
      },
    );
  }

  private async recordRefusal(
    { actor, facts, source = 'api' }: ImportRequest,
    sources: Sources,
    refusal: Refusal,
  ): Promise<void> {
    // A file that cannot be read brought nothing to refuse.
    const read = await sources.files().catch(() => undefined);
    if (read === undefined) return;
    const files = facts ? [{ name: source, sha256: sha256(JSON.stringify(facts)) }, ...read] : read;
    const problems = refusal.problems.length > 0 ? refusal.problems : [{ message: refusal.message, remedy: '' }];
    const draft = draftOfAdministration({ type: 'ImportRefused', files, problems }, 'imports');
    await this.writer.write({ actor }, () => ({ outcome: {}, drafts: () => [draft], survives: () => true }));
  }
}
