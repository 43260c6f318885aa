import type { Problem } from '#events';
import { addTo, type Knowledge } from '#projections';
import { type BackAdjustment, type Close, findBackAdjustment, lastSplitDay } from '../doubts/back-adjustment';
import type { PlacedObservation } from './spool';
import type { Staging } from './staging';

/** Finds the closes of an import that their vendor back-adjusted, by those of them that the ledger has as they traded. */
export class AdjustedDownloads {
  /** By instrument, and then by file. */
  private readonly found = new Map<string, Map<string, BackAdjustment>>();

  /** `supposed` holds the import's own actions too. */
  constructor(ledger: Knowledge, supposed: Knowledge, { series, spool }: Staging) {
    for (const instrument of series.get('PriceClosed')?.keys() ?? []) {
      const last = lastSplitDay(supposed, instrument);
      if (last === undefined) continue;
      const byFile = new Map<string, Close[]>();
      for (const { file, observation } of spool.dailyOf('PriceClosed', instrument))
        if (observation.day < last) addTo(byFile, file, observation);
      for (const [file, closes] of byFile) {
        const adjustment = findBackAdjustment(ledger, supposed, instrument, closes);
        if (adjustment) this.found.set(instrument, (this.found.get(instrument) ?? new Map()).set(file, adjustment));
      }
    }
  }

  /** What is wrong with a row, if it is one of them. */
  problemOf({ file, observation: { type, name, day, value } }: PlacedObservation): Problem | undefined {
    const adjustment = type === 'PriceClosed' ? this.found.get(name)?.get(file) : undefined;
    if (adjustment === undefined || day >= adjustment.exDate) return undefined;
    const stored = adjustment.stored.get(day);
    if (stored === undefined && !adjustment.isThroughout) return undefined;
    const evidence = stored ? `it has ${value} where the ledger has ${stored}` : 'so are others in its file';
    return {
      field: 'price',
      message: `This close of ${name} on ${day} is back-adjusted for ${adjustment.split}: ${evidence}.`,
      remedy: 'The ledger needs prices as they traded, and allows for the split itself. Download unadjusted prices.',
    };
  }
}
