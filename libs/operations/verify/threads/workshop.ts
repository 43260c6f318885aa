import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { Head } from '#ledger';
import { Catalog } from '#projections';
import type { AuditSubject } from '../audit';
import type { Commit } from '../commit';
import { isWhole, type VerifyOptions } from '../verification';
import { type Assignment, claim, type Finding, stretchOf } from './stretches';

/** The live commits, as they are shared between this thread and others. */
export interface SharedDays {
  isMine(commit: Commit): boolean;
  /** Waits for the others. It gives their untimed marks, or nothing if one of them found a fault. */
  finish(): Promise<number | undefined>;
}

/** With fewer live marks than about two days have, starting a thread costs more than it saves. */
const FEWEST_MARKS = 5_000;
/** A thread makes much garbage and keeps little. Without a bound, V8 lets it grow. */
const LIMITS = { maxYoungGenerationSizeMb: 8 };

/** The temporary catalog of a verification, and the threads that share it. */
export class Workshop {
  readonly catalog: Catalog;
  private readonly folder: string | undefined;
  private readonly workers: Worker[] = [];

  constructor(
    private readonly subject: AuditSubject,
    private readonly options: VerifyOptions,
  ) {
    const { threads = 1 } = options;
    const mayShare = threads > 1 && isWhole(options) && (!subject.local || subject.file !== undefined);
    this.folder = mayShare ? mkdtempSync(join(tmpdir(), 'index-ledger-verify-')) : undefined;
    this.catalog = Catalog.temporary(subject.local, this.folder && join(this.folder, 'catalog'));
  }

  /** Starts the other threads, if that is worth it. Wounds are tallied in order, so one thread must meet them all. */
  share({ position: through }: Head): SharedDays | undefined {
    const { catalog, folder, subject, options } = this;
    if (
      folder === undefined ||
      !catalog.hasAtLeast(FEWEST_MARKS, 'mark') ||
      catalog.entriesOfType('WoundRecorded', through).length > 0
    )
      return undefined;
    const claims = new Int32Array(new SharedArrayBuffer((stretchOf(through) + 1) * Int32Array.BYTES_PER_ELEMENT));
    const ledgerFile = subject.local && subject.file;
    const assignment: Assignment = { catalogFile: join(folder, 'catalog'), ledgerFile, through, claims };
    const findings = Array.from({ length: (options.threads ?? 1) - 1 }, () => this.start(assignment));
    let [stretch, isMine] = [-1, false];
    return {
      isMine({ end }) {
        if (stretchOf(end) !== stretch) isMine = claim(claims, (stretch = stretchOf(end)));
        return isMine;
      },
      async finish() {
        claims.forEach((_, each) => claim(claims, each));
        const found = await Promise.all(findings);
        return found.includes(null) ? undefined : found.reduce((sum: number, untimed) => sum + (untimed ?? 0), 0);
      },
    };
  }

  async close(): Promise<void> {
    await Promise.all(this.workers.map((worker) => worker.terminate()));
    this.catalog.close();
    if (this.folder) rmSync(this.folder, { recursive: true, force: true });
  }

  private start(workerData: Assignment): Promise<Finding> {
    const worker = new Worker(join(__dirname, 'helper-thread.js'), { workerData, resourceLimits: LIMITS });
    this.workers.push(worker);
    return new Promise((resolve) => {
      worker.once('message', resolve);
      for (const ending of ['error', 'exit']) worker.once(ending, () => resolve(null));
    });
  }
}
