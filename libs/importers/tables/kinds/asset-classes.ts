import { currencyOf } from '../cells/currencies';
import { folded, remembering } from '../cells/text';
import type { Column } from '../layout/column';
import type { Table } from '../table';

export type AssetClass = 'share' | 'cash or derivative' | 'other';

const CLASSES: readonly (readonly [AssetClass, RegExp])[] = [
  [
    'cash or derivative',
    /\b(cash|fx|forex|currency|devises?|futures?|forwards?|swaps?|options?|money market|monetaire|geldmarkt|especes|tresorerie|a terme|collateral|margins?|barmittel|contanten)\b|liquid|deri(v|e)/,
  ],
  [
    'other',
    /\b(bonds?|fixed income|obligati\w+|anleihen?|renten|treasury|warrants?|rights?|droits?|funds?|fonds|etfs?|opcvm)\b/,
  ],
  [
    'share',
    /\b(equit(y|ies)|stocks?|shares?|actions?|aktien?|aande(el|len)|azioni|common|ordinary|preferred|reit|[ag]dr|deposit[ao]ry)\b/,
  ],
];

export const assetClassOf = remembering(
  (text): AssetClass | undefined => CLASSES.find(([, words]) => words.test(folded(text.slice(0, 100))))?.[0],
);

/** The column that says what each line of a portfolio is: by its heading, or a `Type` whose values say so. */
export function classColumn(table: Table): Column | undefined {
  const hasShares = ({ sample }: Column): boolean => sample.some((text) => assetClassOf(text) === 'share');
  const [column] = [...table.headed(['assetClass']), ...table.headed(['type'], hasShares)];
  return table.assigned('assetClass') ?? table.use('assetClass', column);
}

const CASH_WORDS =
  /^(cash|liquidites?|liquidities|liquidity|liquiditeiten|especes|tresorerie|barmittel|collateral|margins?|receivables?|payables?|liabilities|assets|dollars?|sterling)$/;
const WORDS_BESIDE_CASH =
  /^(and|or|et|und|net|other|others|autres?|equivalents?|balance|account|position|derivatives?|us|u|s|pound|in|en|less|variation|current|usd)$/;
const FUTURE =
  /\b(jan|feb|mar(ch|s)?|apr|may|june?|juin|jul|aug|sept?|oct|nov|dec)(ember)? ?-?(20)?\d\d\b|\bfut(ures?)?\b.*\d|\d.*\bfut(ures?)?\b|\b(index|equity) (fut(ures?)?|swap)\b|^futures$|\bfx forward/;

/** Whether a name alone shows a line to be cash or a future. `Cash Converters` and `Future plc` are companies. */
export function isCashOrFutureName(name: string): boolean {
  const text = folded(name.slice(0, 100));
  const words = text.split(/[^a-z]+/).filter(Boolean);
  const isCash = (word: string): boolean => CASH_WORDS.test(word);
  const isAllCash = words.every(
    (word) => isCash(word) || WORDS_BESIDE_CASH.test(word) || (word.length > 2 && currencyOf(word)),
  );
  return (words.some(isCash) && isAllCash) || /^cash collateral\b|^euro$/.test(text) || FUTURE.test(text);
}
