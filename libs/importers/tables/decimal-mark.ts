import { quoted } from '#events';
import { type DecimalMark, markShownBy, readAmount } from './cells/numbers';
import type { Row } from './grids/grid';
import type { Column } from './layout/column';
import type { Job } from './job';
import type { Table } from './table';

/** Weighs the numbers in some columns of a table. */
export class MarkEvidence {
  private readonly proofs = { point: 0, comma: 0 };
  private doubtful: { text: string; line: number } | undefined;

  constructor(private readonly columns: readonly Column[]) {}

  see({ cells, stored, line }: Row): void {
    for (const { place } of this.columns) {
      const text = cells[place] ?? '';
      const shown = stored?.has(place) ? undefined : markShownBy(text);
      if (shown === 'either') this.doubtful ??= { text, line };
      else if (shown) this.proofs[shown]++;
    }
  }

  /** Once there is one, a number that contradicts it is refused on its own line. */
  get proven(): DecimalMark | undefined {
    const { point, comma } = this.proofs;
    return point + comma === 0 ? undefined : point >= comma ? 'point' : 'comma';
  }

  /** `isSmall` is for figures that never reach a thousand, such as interest rates. */
  mark(table: Table, job: Job, isSmall: boolean): DecimalMark {
    if (this.proven || this.doubtful === undefined) return this.proven ?? 'point';
    const { text, line } = this.doubtful;
    const written = text.includes(',') ? 'comma' : 'point';
    const others = new MarkEvidence(table.free.filter(({ content }) => content === 'numbers'));
    table.layout.sample.forEach((row) => others.see(row));
    const [reason, mark] = isSmall
      ? (['such figures stay below a thousand', written] as const)
      : others.proven && others.proofs.point * others.proofs.comma === 0
        ? (['the other columns show', others.proven] as const)
        : table.grid.separator === 'commas' && written === 'point'
          ? (['commas separate the columns', written] as const)
          : [];
    const valueBy = (each: DecimalMark): string | undefined => readAmount(text, each)?.value;
    if (mark === undefined) {
      const message = `The number ${quoted(text)} may be ${valueBy('point')} or ${valueBy('comma')}, and no other row settles it.`;
      throw table.refusal(message, 'Give --decimal point or --decimal comma.', line);
    }
    job.tally.assume(`${quoted(text)} is ${valueBy(mark)}, as ${reason} (else give --decimal).`);
    return mark;
  }
}
