import type { AutomaticClose, DueClose } from './automatic-close';
import { lastingText, type LiveReport } from './reports';

export interface CloseOptions {
  readonly actor?: string;
  /** How long to wait after a day is over, for its official closing prices, before closing it. */
  readonly closeDelaySeconds?: number;
  /** Has another thread call `closeAutomatically`, so that no mark waits for it. Its reports come with the next mark. */
  readonly closeElsewhere?: (close: DueClose) => Promise<LiveReport[]>;
}

const isLasting = (report: LiveReport): boolean => lastingText(report) !== undefined;

/** Makes the close that is due, at each mark of one publisher. */
export class CloseWatch {
  /** What the last close said. Once that has been told, only what still stands in the way is left. */
  private said: LiveReport[] = [];
  private isClosing = false;
  private triedInputs: number | undefined;

  constructor(
    private readonly automaticClose: AutomaticClose,
    private readonly options: CloseOptions,
  ) {}

  /** What still stands in the way of a close is reported at each mark, so that it is not told anew after a pause. */
  async at(time: number): Promise<LiveReport[]> {
    const { actor, closeDelaySeconds = 0, closeElsewhere } = this.options;
    if (this.isClosing) return this.told();
    const due = await this.automaticClose.dueAt(time - closeDelaySeconds * 1_000);
    if (due === undefined) {
      this.said = this.said.filter((report) => !isLasting(report));
      return this.told();
    }
    const isHeld = this.said.some(({ kind }) => kind === 'held');
    if (isHeld && due.inputs !== undefined && due.inputs === this.triedInputs) return this.told();
    this.triedInputs = due.inputs;
    const close = { through: due.through, actor };
    if (closeElsewhere) this.follow(closeElsewhere(close));
    else this.said = await this.automaticClose.run(close);
    return this.told();
  }

  private follow(closing: Promise<LiveReport[]>): void {
    this.isClosing = true;
    void closing
      .catch((error: unknown): LiveReport[] => [
        { kind: 'problem', message: `The close failed. ${(error as Error).message}` },
      ])
      .then((reports) => {
        this.said = reports;
        this.isClosing = false;
      });
  }

  private told(): LiveReport[] {
    const { said } = this;
    this.said = said.filter(isLasting);
    return said;
  }
}
