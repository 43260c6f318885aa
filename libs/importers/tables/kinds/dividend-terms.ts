import { type FactOf, quoted } from '#events';
import { isNumber } from '../cells/numbers';
import { answerOf, dictionary, folded } from '../cells/text';
import type { Row } from '../grids/grid';
import type { Column } from '../layout/column';
import { RowFault, type Table, textIn, titleOf } from '../table';
import type { Tally } from '../tally';

type Dividend = FactOf<'DividendAnnounced'>;

const SPECIAL = /special|speciaal|exception|extra|bijzonder|buitengewoon|super|sonder|^sc$|^spec\b/;
const SURELY_ORDINARY = /(?<!extra-?)ordina|(?<!ir)regul|normal|gewoon|^cd$/;
const ORDINARY =
  /interim|final|solde|acompte|slot|annu|quarter|trimest|kwartaal|semi|semest|half|month|jaar|cash|numeraire|contant|income|irregul|^divid\w+$|^[qh][1-4]$|^(omitted|discontinued)$/;
const NOT_CASH =
  /split|spin.?off|demerger|scission|rights|^(stock|share|scrip) div\w*$|^(bonus( issue)?|stock)$|attribution gratuite/;

const statusNamed = dictionary<Dividend['status']>({
  forecast:
    'forecast estimate estimated expected proposed projected prevision prevu estime propose verwacht voorgesteld',
  confirmed: 'confirmed declared approved paid confirme vote verse paye bevestigd betaald vastgesteld',
  cancelled: 'cancelled canceled annule geannuleerd geschrapt',
});

/** The columns that say what sort of dividend each row is, and whether it is certain. */
export class DividendTerms {
  /** Where special dividends have a column of their own, beside the ordinary ones. */
  readonly specialAmounts: Column | undefined;
  private readonly sorts: Column | undefined;
  private readonly flags: Column | undefined;
  private readonly frequencies: Column | undefined;
  private readonly statuses: Column | undefined;
  private readonly remarks: readonly Column[];

  constructor(
    table: Table,
    private readonly tally: Tally,
  ) {
    const isText = ({ content }: Column): boolean => content === 'text';
    const holdsAnswers = ({ sample }: Column): boolean =>
      sample.every((text) => answerOf(text) ?? SPECIAL.test(folded(text)));
    // Ones and zeros under "Special dividend" could be amounts, and are refused as such if a flag is meant.
    const isFlag = (column: Column): boolean =>
      holdsAnswers(column) &&
      (isText(column) || !/dividend|amount/i.test(column.heading) || /flag|^is/i.test(column.heading));
    const unheaded = table.free.filter(({ meanings, sample }) => meanings.length === 0 && sample.length > 0);
    const isSort = (text: string): boolean =>
      text.length < 20 && [SPECIAL, SURELY_ORDINARY, ORDINARY].some((words) => words.test(folded(text)));
    const holdsSorts = ({ sample }: Column): boolean =>
      sample.every(isSort) && sample.some((text) => /^special|^exception/.test(folded(text)));
    const marked = unheaded.find(
      (column) => SPECIAL.test(folded(column.heading)) && isText(column) && holdsAnswers(column),
    );
    this.flags = table.column('special', ['special'], isFlag) ?? table.use('special', marked);
    this.sorts =
      table.column('nature', ['type'], isText) ??
      table.use('nature', this.flags ? undefined : unheaded.find(holdsSorts));
    const hasOrdinary = table.keptFor('value') !== undefined || table.headed(['gross', 'amount', 'value']).length > 0;
    this.specialAmounts = table.column('specialAmount', ['special'], () => hasOrdinary);
    const doubtful = this.specialAmounts;
    if (doubtful && !table.keptFor('specialAmount') && holdsAnswers(doubtful) && doubtful.sample.includes('1'))
      throw table.refusal(
        `${quoted(titleOf(doubtful))} holds only ones and zeros, which may be flags or amounts.`,
        'Say which, with --columns special=NAME or --columns specialAmount=NAME.',
      );
    const saysSpecial = ({ sample }: Column): boolean =>
      sample.some((text) => !isNumber(text) && SPECIAL.test(folded(text)));
    this.frequencies = table.use('frequency', table.headed(['frequency'], isText)[0]);
    this.statuses = table.column('status', ['status']);
    const isRemark = (column: Column): boolean =>
      column.meanings.every((meaning) => meaning === 'note') && saysSpecial(column);
    this.remarks = (this.sorts ?? this.flags ?? this.specialAmounts) ? [] : table.free.filter(isRemark);
  }

  /** The file's own word for the dividend, such as interim or final. */
  sortOf(row: Row): string {
    return folded(textIn(row, this.sorts) ?? '');
  }

  /** Vendors list splits and spin-offs among the dividends, with a ratio in place of the amount. */
  otherEventIn(row: Row): string | undefined {
    return NOT_CASH.test(this.sortOf(row)) ? textIn(row, this.sorts) : undefined;
  }

  natureOf(row: Row, amounts: Column): Dividend['nature'] {
    if (amounts.meanings.includes('special') || amounts === this.specialAmounts) return 'special';
    const [sort, flag] = [this.sortOf(row), textIn(row, this.flags)];
    const answer = flag && (answerOf(flag) ?? (SPECIAL.test(folded(flag)) ? 'yes' : undefined));
    if (flag && !answer) throw new RowFault(this.flags, `${quoted(flag)} is neither yes nor no.`, 'Write yes or no.');
    const isSpecial = SPECIAL.test(sort);
    if (sort && !isSpecial && !SURELY_ORDINARY.test(sort) && !ORDINARY.test(sort) && !statusNamed(sort))
      throw new RowFault(
        this.sorts,
        `${quoted(textIn(row, this.sorts))} is not a kind of cash dividend.`,
        'Write ordinary or special.',
      );
    if (isSpecial ? answer === 'no' : answer === 'yes' && SURELY_ORDINARY.test(sort))
      throw new RowFault(
        this.flags,
        `It says ${quoted(flag)}, but the dividend is called ${quoted(textIn(row, this.sorts))}.`,
        'Correct one of them.',
      );
    if (isSpecial || answer === 'yes' || SPECIAL.test(folded(textIn(row, this.frequencies) ?? ''))) return 'special';
    if (!sort && !this.flags && !this.specialAmounts)
      this.tally.assume('a dividend is ordinary unless its row says special.');
    const remark = this.remarks.map((column) => textIn(row, column) ?? '').find((text) => SPECIAL.test(folded(text)));
    if (remark)
      this.tally.warn(
        `Line ${row.line} is taken as an ordinary dividend, but says ${quoted(remark)}. Add a column headed nature to settle it.`,
      );
    return 'ordinary';
  }

  hasStatus(row: Row): boolean {
    return textIn(row, this.statuses) !== undefined;
  }

  statusOf(row: Row): Dividend['status'] {
    const text = textIn(row, this.statuses);
    const status = statusNamed(text ?? this.sortOf(row));
    if (status !== undefined) return status;
    if (text !== undefined)
      throw new RowFault(this.statuses, `${quoted(text)} is not a status.`, 'Write forecast, confirmed or cancelled.');
    this.tally.assume('a dividend without a status is confirmed.');
    return 'confirmed';
  }
}
