import type { Day, FactOf } from '#events';
import type { ListingPeriod } from '#methodology';

export const TABLE_KINDS = [
  'closes',
  'levels',
  'rates',
  'fx',
  'dividends',
  'trades',
  'futures',
  'instruments',
  'compositions',
  'actions',
  'taxes',
] as const;
export type TableKind = (typeof TABLE_KINDS)[number];

/** The kinds whose rows need hold neither a date nor a figure. */
export const LIST_KINDS: readonly TableKind[] = ['instruments', 'compositions', 'actions', 'taxes'];

/** The names that tables have in a zip. */
export const TABLE_FILE = /\.(csv|tsv|txt|tab|dat|prn|xlsx|xlsm|xls|ods)(\.gz)?$/i;

export interface TableOptions {
  as: TableKind;
  instrument?: string;
  index?: string;
  rate?: string;
  product?: string;
  month?: string;
  currency?: string;
  fxSource?: string;
  date?: string;
  dateFormat?: string;
  decimal?: string;
  columns?: string;
  ignore?: string;
  timeZone?: string;
  encoding?: string;
  sheet?: string;
  listUnknown?: boolean;
  skipUnknown?: boolean;
  taxCountry?: string;
  repeated?: string;
  /** @internal For `reconcile`: the table has the layout of its kind, but holds figures that are only compared. */
  comparison?: 'points' | 'weights';
  takeOver?: boolean;
  divisor?: string;
  universe?: string;
}

/** Each option is the camelCase of a flag. One without `value` is a switch. */
export const TABLE_OPTION_HELP: readonly { option: keyof TableOptions; value?: string; help: string }[] = [
  { option: 'as', value: 'KIND', help: `read the files as tables of ${TABLE_KINDS.join(', ')}` },
  { option: 'instrument', value: 'ID', help: 'the instrument that the table is about, or the one to take from it' },
  { option: 'index', value: 'ID', help: 'the index that the table is about, or the one to take from it' },
  { option: 'rate', value: 'NAME', help: 'the rate that the table is about, or the one to take from it' },
  { option: 'product', value: 'ID', help: 'the futures product, such as FCE' },
  { option: 'month', value: 'YYYY-MM', help: 'the contract month, for futures without such a column' },
  { option: 'currency', value: 'CODE', help: 'the currency of exchange rates, or of dividends and new listings' },
  { option: 'fxSource', value: 'SOURCE', help: 'ecb (default for daily rates), closing or live' },
  { option: 'date', value: 'YYYY-MM-DD', help: 'the date of a table that has no date column' },
  { option: 'dateFormat', value: 'ORDER', help: 'dmy, mdy, ymd, a pattern such as dd/mm/yyyy, excel or excel-1904' },
  { option: 'decimal', value: 'MARK', help: 'the decimal mark: point or comma' },
  { option: 'columns', value: 'LIST', help: 'which column is which, by name or number: "date=1,close=Adj Close"' },
  { option: 'ignore', value: 'LIST', help: 'columns to pass over, by name or number: "ISIN,7"' },
  { option: 'timeZone', value: 'ZONE', help: 'the zone of times without an offset (default Europe/Paris)' },
  { option: 'encoding', value: 'NAME', help: 'the code page of a table that is not Unicode (default windows-1252)' },
  { option: 'sheet', value: 'NAME', help: 'the sheet of a workbook, or the file in a zip, by name or number' },
  { option: 'listUnknown', help: 'list the instruments that the ledger does not know yet' },
  { option: 'skipUnknown', help: 'leave out the instruments that the ledger does not know' },
  { option: 'taxCountry', value: 'CODE', help: 'the tax country of new listings (default: from the ISIN or ticker)' },
  { option: 'repeated', value: 'WHICH', help: 'of rows that disagree about one day, take the first, last or none' },
  { option: 'takeOver', help: 'define a running index from this table of its constituents and its divisor' },
  { option: 'divisor', value: 'NUMBER', help: 'the divisor of the index to take over, if the table has none' },
  { option: 'universe', value: 'INDEX', help: 'take it over as a performance index, which chooses from this one' },
];

/** What the ledger knows, for matching the names in a table. */
export interface KnownNames {
  readonly instruments: readonly FactOf<'InstrumentListed'>[];
  /** What they were called when, where any has been amended. */
  readonly periods?: readonly ListingPeriod[];
  readonly indices: readonly string[];
  /** A share's stored dividends, so that a later download finds them again. */
  readonly dividendsOf?: (instrument: string) => readonly FactOf<'DividendAnnounced'>[];
  readonly calendar: { isOpen(day: Day): boolean };
  /** For a dry run: names that are not listed pass as they are, with a warning. */
  readonly lenient: boolean;
}
