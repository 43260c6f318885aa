import { type Constituent, type Day, plainDecimal, POSITIVE, quoted } from '#events';
import { PRESETS } from '#methodology';
import { markShownBy, readAmount } from '../cells/numbers';
import type { Row } from '../grids/grid';
import type { Job } from '../job';
import { type Column, holdsNumbers } from '../layout/column';
import { RowFault, type Table } from '../table';
import type { Values } from '../values';

interface Basket {
  readonly index: string;
  readonly afterCloseOf: Day;
  readonly constituents: readonly Constituent[];
}

const isOne = (factor: string | undefined): boolean => factor === undefined || plainDecimal(factor) === '1';

function divisorInTitle(table: Table, { settings }: Job): string | undefined {
  const stated = table.titles.divisor();
  if (stated === undefined) return undefined;
  const mark = stated.isStored ? 'point' : (settings.mark ?? markShownBy(stated.text) ?? 'point');
  const divisor = mark === 'either' ? undefined : readAmount(stated.text, mark)?.value;
  if (divisor !== undefined) return divisor;
  const message = `The divisor ${quoted(stated.text)} ${mark === 'either' ? 'can be read in two ways' : 'is not a number'}.`;
  throw table.refusal(message, 'Name the decimal mark with --decimal.', stated.line);
}

/** Makes a running index's published constituents and divisor into its definition. */
export class Takeover {
  readonly column: Column | undefined;
  private readonly ofAll: string | undefined;
  private readonly divisors = new Map<string, string>();
  private readonly defined = new Set<string>();

  private constructor(
    private readonly table: Table,
    private readonly job: Job,
  ) {
    const { divisor } = job.settings;
    this.column = divisor ? undefined : table.column('divisor', ['divisor'], holdsNumbers);
    const titled = divisor || this.column ? undefined : divisorInTitle(table, job);
    this.ofAll = divisor ?? titled;
    if (this.ofAll === undefined && this.column === undefined) throw table.lacks('divisor', ', or give --divisor');
    job.tally.assume('the divisor is the one that goes with these shares, after the close of their date.');
  }

  static of(table: Table, job: Job): Takeover | undefined {
    return job.settings.takeOver ? new Takeover(table, job) : undefined;
  }

  /** A column may give the divisor on every row, or on one. */
  read(row: Row, values: Values, index: string, day: Day): void {
    const divisor = values.amount(row, this.column)?.value;
    if (divisor === undefined) return;
    const other = this.divisors.get(`${index}\n${day}`) ?? divisor;
    if (plainDecimal(other) !== plainDecimal(divisor))
      throw new RowFault(this.column, `${index} has the divisor ${other} on an earlier line.`, 'Correct one of them.');
    this.divisors.set(`${index}\n${day}`, divisor);
  }

  /** The definition, if this is the index's first basket. They must come in order of date. */
  definitionOf({ index, afterCloseOf, constituents }: Basket): { readonly kind: string } | undefined {
    if (this.defined.size === this.defined.add(index).size) return undefined;
    if (this.ofAll !== undefined && this.defined.size > 1)
      throw this.table.refusal('It holds several indices, but there is one divisor.', 'Choose one with --index.');
    const baseDivisor = this.ofAll ?? this.divisors.get(`${index}\n${afterCloseOf}`);
    if (!POSITIVE.accepts(baseDivisor))
      throw new RowFault(this.column, `${index} has no divisor above zero on ${afterCloseOf}.`, 'Give --divisor.');
    const preset = Object.hasOwn(PRESETS, index) ? PRESETS[index] : undefined;
    const universe = this.job.settings.universe ?? preset?.['universe'];
    const names = preset && { name: preset.name, ...(preset.isin && { isin: preset.isin }) };
    const definition = { type: 'IndexDefined', index, ...names, baseDate: afterCloseOf, baseDivisor };
    if (universe === undefined) {
      this.job.tally.assume(`${index} is a market-cap basket (else give --universe, for a performance index).`);
      return { ...definition, kind: 'market-cap' };
    }
    // A factor other than 1 is kept, so that the definition is refused for it.
    const baseConstituents = constituents.map((each) =>
      isOne(each.freeFloat) && isOne(each.capping) ? { instrument: each.instrument, shares: each.shares } : each,
    );
    const performance = { ...definition, kind: 'performance', universe, baseConstituents };
    return performance;
  }
}
