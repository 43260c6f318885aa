import {
  COUNTRY,
  CURRENCY,
  DATE,
  FX_SOURCE,
  MONTH,
  oneOf,
  POSITIVE,
  quoted,
  Refusal,
  type Rule,
  suggestion,
} from '#events';
import { countryOf } from './cells/countries';
import { currencyOf } from './cells/currencies';
import type { DateOrder, Epoch } from './cells/dates';
import type { DecimalMark } from './cells/numbers';
import { squeezed } from './cells/text';
import { TimeZone } from './cells/zones';
import { TABLE_KINDS, type TableOptions } from './options';

/** The options, checked and in one spelling. */
export interface Settings extends TableOptions {
  readonly mark?: DecimalMark;
  readonly order?: DateOrder;
  readonly epoch?: Epoch;
  readonly zone?: TimeZone;
  /** From `--columns`: a column's heading or number, by its role. */
  readonly assigned: ReadonlyMap<string, string>;
  /** From `--ignore`: headings or numbers. */
  readonly ignored: readonly string[];
}

export const ROLES = [
  ...['date', 'time', 'value', 'instrument', 'index', 'series', 'product', 'month', 'currency', 'announcedOn'],
  ...['euroAmount', 'nature', 'status', 'dividend', 'name', 'isin', 'ticker', 'aliases', 'taxCountry', 'shares'],
  ...['freeFloat', 'capping', 'action', 'afterCloseOf', 'ratio', 'before', 'after', 'held', 'granted', 'offered'],
  ...['subscriptionPrice', 'child', 'childPrice', 'childStays', 'acquirer', 'restartPerformance', 'reason', 'price'],
  ...['base', 'quote', 'units', 'field', 'zone', 'assetClass', 'market', 'special', 'specialAmount', 'country'],
  'divisor',
] as const;
export type Role = (typeof ROLES)[number];

const VALUE_NAMES = ['close', 'price', 'level', 'rate', 'percent', 'pereuro', 'amount', 'weight'];

function misuse(flag: string, value: unknown, expected: string): Refusal {
  return new Refusal('usage', `--${flag} ${quoted(value)} is not valid. Write ${expected}.`);
}

function checked(flag: string, value: string | undefined, rule: Rule): string | undefined {
  if (value === undefined || rule.accepts(value)) return value;
  throw misuse(flag, value, rule.expected);
}

function roleNamed(name: string, options: TableOptions): Role {
  const word = squeezed(name);
  if (VALUE_NAMES.includes(word) && options.as !== 'actions') return 'value';
  const role = ['exdate', 'at', 'from'].includes(word) ? 'date' : ROLES.find((each) => each.toLowerCase() === word);
  if (role !== undefined) return role;
  throw misuse(
    'columns',
    name,
    `roles such as "date=1,close=Last". ${suggestion(name, ROLES)}The roles are ${ROLES.join(', ')}`,
  );
}

/** `date=1,close=Last`, or the roles in the order of the columns, as in `instrument,date,,,,close`. */
function assignments(options: TableOptions): Map<Role, string> {
  const list = options.columns ?? '';
  const pairs = list.includes('=')
    ? list.split(/,(?=\s*[\w-]+\s*=)/).map((pair) => pair.split(/=(.*)/s))
    : list.split(',').map((role, place) => [role, String(place + 1)]);
  const named = pairs.filter(([role = '']) => squeezed(role) !== '');
  return new Map(named.map(([role = '', column = '']) => [roleNamed(role, options), column.trim()]));
}

function dateSettings(format: string | undefined): Pick<Settings, 'order' | 'epoch'> {
  if (format === undefined) return {};
  const word = squeezed(format);
  if (word === 'excel' || word === 'excel1904') return { epoch: word === 'excel' ? 1900 : 1904 };
  const order = word
    .replace(/j/g, 'd')
    .replace(/a/g, 'y')
    .replace(/(.)\1+/g, '$1')
    .slice(0, 3);
  if (order === 'dmy' || order === 'mdy' || order === 'ymd') return { order };
  throw misuse('date-format', format, 'dmy, mdy, ymd, a pattern such as dd/mm/yyyy, excel or excel-1904');
}

export function settingsOf(options: TableOptions): Settings {
  checked('as', options.as, oneOf(...TABLE_KINDS));
  const decimal = checked('decimal', options.decimal?.toLowerCase(), oneOf('point', 'comma', '.', ',', 'dot'));
  const zone = options.timeZone === undefined ? undefined : new TimeZone(options.timeZone);
  if (zone?.isValid === false) throw misuse('time-zone', zone.name, 'a zone such as Europe/Paris, UTC or +01:00');
  if (options.listUnknown && options.skipUnknown)
    throw new Refusal('usage', 'Give either --list-unknown or --skip-unknown.');
  const takeOver = options.takeOver || options.divisor !== undefined || options.universe !== undefined;
  if (takeOver && options.as !== 'compositions')
    throw new Refusal('usage', 'An index is taken over from a table of its constituents. Give --as compositions.');
  if (takeOver && options.skipUnknown)
    throw new Refusal('usage', 'A divisor goes with all the constituents. Give --list-unknown, not --skip-unknown.');
  return {
    ...options,
    takeOver,
    divisor: checked('divisor', options.divisor, POSITIVE),
    ...dateSettings(options.dateFormat),
    currency: checked(
      'currency',
      options.currency && (currencyOf(options.currency) ?? options.currency.toUpperCase()),
      CURRENCY,
    ),
    taxCountry: checked(
      'tax-country',
      options.taxCountry && (countryOf(options.taxCountry) ?? options.taxCountry.toUpperCase()),
      COUNTRY,
    ),
    fxSource: checked('fx-source', options.fxSource?.toLowerCase(), FX_SOURCE),
    date: checked('date', options.date, DATE),
    month: checked('month', options.month, MONTH),
    repeated: checked('repeated', options.repeated, oneOf('first', 'last', 'none')),
    mark: decimal === undefined ? undefined : decimal === ',' || decimal === 'comma' ? 'comma' : 'point',
    zone,
    assigned: assignments(options),
    ignored: options.ignore?.split(',').flatMap((name) => name.trim() || []) ?? [],
  };
}
