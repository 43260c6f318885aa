import { ISIN, looksLikeIsin, quoted } from '#events';
import { isNumber, sizeOf } from '../cells/numbers';
import { folded, isMissingName, isSpreadsheetError } from '../cells/text';
import { isVendorTicker } from '../cells/tickers';
import type { Row } from '../grids/grid';
import type { Job } from '../job';
import type { Column } from '../layout/column';
import { RowFault, type Table, textIn } from '../table';
import { assetClassOf, classColumn, isCashOrFutureName } from './asset-classes';

const TOTAL =
  /^((grand|sub|sous)[ -]?)?(totals?|totaal|totaux|totale|gesamt|summe|sum|somme)( (general|portfolio|portefeuille|holdings?|index|indice|weight|equit(y|ies)|actions|net assets|of .*|\(.*\)|\d.*))? ?:?$/;
const STATISTIC =
  /^(average|mean|moyenne|gemiddelde|highest|lowest|high|low|max(imum)?|min(imum)?|count|rows|plus (haut|bas)|difference)\b/;
const REMARK =
  /^[*†©#(]|^(sources?|notes?|nb|disclaimer|copyright|avertissement|bron|quelle)\b|: |:$|https?:|www\.|\b(constituents|composition|composants|members of|list of|liste des?|as of|all rights)\b/;

/** Whether a text reads as a sentence or a label, rather than as a company's name. */
export function isProse(text: string): boolean {
  const words = text.split(/\s+/);
  const small = words.filter((word) => /^\p{Ll}{2,}/u.test(word)).length;
  return (
    REMARK.test(folded(text)) ||
    text.length > 100 ||
    small > 3 ||
    (small > 0 && words.length > 2 && /\p{Ll}{5}[.!]$/u.test(text))
  );
}

function isCode(text: string): boolean {
  return /^[A-Z\d&./-]{1,12}( [A-Z])?$/.test(text) || isVendorTicker(text);
}

/** Whether a row is a total, a statistic or a remark, in a table whose entries each have a date or a figure. */
export function isBelowTheList({ cells }: Row): boolean {
  const [first = '', ...others] = cells.filter(Boolean);
  const label = folded(first);
  return TOTAL.test(label) || STATISTIC.test(label) || (others.length === 0 ? first.includes(' ') : isProse(first));
}

/**
 * Tells the shares in a list from all else that stands in it. A line is a share if it has the shape that the list's
 * other lines have, and nothing in it says that it is cash, a derivative or a total.
 */
export class ListRows {
  private readonly classes: Column | undefined;
  private readonly sectors: Column | undefined;
  /** The columns that most lines fill. */
  private readonly usual: readonly Column[];
  /** The kind of code that the whole lines have in the first naming column, if they agree on one. */
  private readonly isUsualCode: ((text: string) => boolean) | undefined;
  /** In a list without headings, the first lines are titles if a blank line sets them apart. */
  private readonly titlesEnd: number;
  private readonly sums = new Map<Column, number>();

  constructor(
    private readonly table: Table,
    private readonly job: Job,
    private readonly names: readonly Column[],
  ) {
    const { columns, sample, header } = table.layout;
    if (header === undefined && sample.length === 1 && columns.filter(({ content }) => content === 'text').length > 2)
      throw table.refusal('It has several names on one line.', 'Write one share on each line.', sample[0]?.line);
    const gap = sample.findIndex(({ line }, place) => place > 0 && line > (sample[place - 1]?.line ?? 0) + 1);
    const isOneBlock = (rows: readonly Row[]): boolean => (rows.at(-1)?.line ?? 0) - (rows[0]?.line ?? 0) < rows.length;
    const isSetApart =
      header === undefined &&
      gap > 0 &&
      gap <= 3 &&
      sample.length >= 2 * gap + 1 &&
      isOneBlock(sample.slice(gap, gap + 3));
    this.titlesEnd = isSetApart ? (sample[gap]?.line ?? 0) : 0;
    this.classes = classColumn(table);
    [this.sectors] = table.headed(['sector']);
    const rows = sample.filter(({ cells }) => !isProse(cells.find(Boolean) ?? ''));
    const isFilled = ({ cells }: Row, { place }: Column): boolean => !isMissingName(cells[place] ?? '');
    const isMost = (count: number, of: number): boolean => count > of / 2;
    const several = rows.filter(({ cells }) => cells.filter(Boolean).length > 1);
    const typical = several.length >= rows.length / 3 ? several : rows;
    this.usual = columns.filter((column) =>
      isMost(typical.filter((row) => isFilled(row, column)).length, typical.length),
    );
    const codes = typical
      .filter((row) => this.usual.every((column) => isFilled(row, column)))
      .map((row) => textIn(row, names[0]) ?? '');
    const isTicker = (text: string): boolean => isVendorTicker(text) || ISIN.accepts(text);
    // In a list of one column, names in capitals cannot be told from symbols.
    const kinds = [
      looksLikeIsin,
      ...(this.usual.length > 1 && !names[0]?.meanings.includes('name') ? [isCode] : []),
      isTicker,
    ];
    this.isUsualCode = kinds.find(
      (isOfKind) => codes.length > 0 && codes.filter(isOfKind).length >= 0.8 * codes.length,
    );
  }

  /** False for a line that is not a share, which is then in the report with its reason. */
  admits(row: Row): boolean {
    const [reason, remedy] = this.objection(row) ?? [];
    if (reason !== undefined) return this.job.tally.skip(reason, row.line, remedy) ?? false;
    for (const column of this.usual) {
      const size = column.content === 'numbers' ? sizeOf(row.cells[column.place] ?? '') : NaN;
      if (size > 0) this.sums.set(column, (this.sums.get(column) ?? 0) + size);
    }
    return true;
  }

  private objection(row: Row): readonly [reason: string, remedy?: string] | undefined {
    const filled = row.cells.filter((cell) => !isMissingName(cell));
    const labels = this.names.flatMap((column) => textIn(row, column) ?? []);
    const broken = this.names.find((column) => isSpreadsheetError(row.cells[column.place] ?? ''));
    if (broken)
      throw new RowFault(broken, `${quoted(row.cells[broken.place])} is a spreadsheet's error.`, 'Mend the cell.');
    const stated = this.classOf(row);
    if (stated && assetClassOf(stated) !== 'share') {
      const remedy = assetClassOf(stated)
        ? undefined
        : 'If it is one, write Equity there, or give --ignore for the column.';
      return [`${quoted(stated)} is not a share`, remedy];
    }
    const hasIsin = labels.some((label) => ISIN.accepts(label.toUpperCase()));
    const isListed = labels.some((label) => this.job.instruments.isListed(label));
    const isTotal = filled.some((cell) => TOTAL.test(folded(cell)));
    if (stated || (isListed && !(isTotal && this.sumsUp(row)))) return undefined;
    if (/^cash\b/i.test(textIn(row, this.sectors) ?? '')) return ['its sector is cash'];
    if (labels.some(isCashOrFutureName))
      return [
        'cash or a future, by its name',
        hasIsin || this.usual.length === 1 ? 'If it is a share, list it first.' : undefined,
      ];
    if (hasIsin) return undefined;
    if (row.line < this.titlesEnd)
      return ['a title, by the blank line under it', 'If it is a share, remove that line.'];

    const isWhole = this.usual.every(({ place }) => !isMissingName(row.cells[place] ?? ''));
    if (isTotal && (!isWhole || this.sumsUp(row))) return ['a total'];
    if (labels.length === 0 && filled.every(isNumber)) return [filled.length > 0 ? 'a total' : 'it is blank'];
    const code = textIn(row, this.names[0]) ?? '';
    const isAlone = filled.length === 1;
    const hasCode = this.names.some((column) => !column.meanings.includes('name') && isCode(textIn(row, column) ?? ''));
    const isOdd = this.isUsualCode !== undefined && !this.isUsualCode(code) && (!hasCode || (isAlone && code !== ''));
    if (isProse(filled.join(', ')) && (isAlone || !isWhole || isOdd) && !(isCode(code) && filled.some(isNumber)))
      return ['a remark'];
    if (isWhole && !(isAlone && isOdd && !hasCode)) return undefined;
    // With cells left blank, a line that has a code like the others' is still a share. One with no name is refused later.
    if (isAlone ? hasCode && !isOdd : !isOdd || labels.length === 0) return undefined;
    if (isAlone && (this.usual.length > 3 || labels.length === 0)) return ['a remark'];
    return [
      'it has neither the cells nor the kind of code that the other lines have',
      'If it is a share, fill in its row.',
    ];
  }

  /** An unknown class counts against a line only in a column that is known to mark the shares. */
  private classOf(row: Row): string | undefined {
    const stated = textIn(row, this.classes);
    const marksShares = (): boolean => this.classes?.sample.some((each) => assetClassOf(each) === 'share') ?? false;
    return stated && (assetClassOf(stated) || marksShares()) ? stated : undefined;
  }

  /** Total was a company's name too. As a total, its figure is the sum of the lines above, or the whole. */
  private sumsUp({ cells }: Row): boolean {
    return this.usual.some((column) => {
      const [size, sum] = [sizeOf(cells[column.place] ?? ''), this.sums.get(column) ?? 0];
      const isWhole = size === 100 && column.meanings.includes('weight');
      return column.content === 'numbers' && (isWhole || (sum > 0 && size >= 0.99 * sum && !this.isFollowed(cells)));
    });
  }

  /** Whether lines with figures come after this one, as far as the first rows show. */
  private isFollowed(cells: readonly string[]): boolean {
    const { sample } = this.table.layout;
    const place = sample.findIndex((row) => row.cells.join() === cells.join());
    const isEntry = (row: Row): boolean =>
      row.cells.some(isNumber) && !row.cells.some((cell) => TOTAL.test(folded(cell)));
    return (
      place >= 0 &&
      sample.slice(place + 1).some(isEntry) &&
      !/^(sub|sous)|total \w/i.test(cells.filter(Boolean)[0] ?? '')
    );
  }
}
