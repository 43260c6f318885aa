import type { Head, LedgerStore } from '#ledger';
import type { Projector } from '#projections';

/** A writer that has stored nothing for this long is busy no more. */
const IDLE_MS = 1_000;

/** Takes in other writers' commits as the store sends them, so that a busy writer need not ask before each append. */
export class Lookout {
  private watch: { readonly stop: AbortController; readonly idle: NodeJS.Timeout } | undefined;

  constructor(
    private readonly store: LedgerStore,
    private readonly projector: Projector,
    private readonly onTakenIn: () => void,
  ) {}

  get isOn(): boolean {
    return this.watch !== undefined;
  }

  /** Starts it if the store sends anything, or keeps it on for a while longer. */
  keepOn(): void {
    if (this.watch) return void this.watch.idle.refresh();
    const stop = new AbortController();
    const heads = this.store.heads?.(stop.signal);
    if (heads === undefined) return;
    this.watch = { stop, idle: setTimeout(() => this.end(), IDLE_MS).unref() };
    const ended = (): void => void (this.watch?.stop === stop && this.end());
    // After a failure the writer reads the head again, and is then told what is wrong.
    this.takeIn(heads).then(ended, ended);
  }

  end(): void {
    clearTimeout(this.watch?.idle);
    this.watch?.stop.abort();
    this.watch = undefined;
  }

  private async takeIn(heads: AsyncIterable<Head>): Promise<void> {
    for await (const head of heads) {
      await this.projector.takeInHeard(head);
      this.onTakenIn();
    }
  }
}
