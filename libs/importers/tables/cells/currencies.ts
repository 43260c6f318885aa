const SIGNS: Readonly<Record<string, string>> = { '€': 'EUR', $: 'USD', US$: 'USD', '£': 'GBP', '¥': 'JPY', F: 'FRF' };
/** Codes in long histories that the runtime's list may lack. */
const WITHDRAWN = 'ATS BEF BGN CYP DEM EEK ESP FIM FRF GRD HRK IEP ITL LTL LUF LVL MTL NLG PTE ROL SIT SKK TRL';
/** `GBp` is pence and `GBP` pounds: here the case counts. */
const PENCE = /^(GBp|[Gg][Bb][Xx]|p|[Pp]ence|PENCE)$/;
/** Vendors write other hundredths in the same way, as in `USd` or `ZAr`. No fact can be in those. */
const OTHER_HUNDREDTHS = /^[A-Z]{2}[a-z]$/;

/** What may stand beside a figure, as a part of a pattern. */
export const CURRENCY_PATTERN = '[€$£¥]|US\\$|GB[px]|gbx|[A-Z]{3}|F|[Ee]uros?|[Pp]ence|p';

let codes: ReadonlySet<string> | undefined;

export function isCurrencyCode(text: string): boolean {
  return (codes ??= new Set([...Intl.supportedValuesOf('currency'), ...WITHDRAWN.split(' ')])).has(text);
}

/** The code for a currency's sign or code. Pence are GBX, apart from pounds. */
export function currencyOf(text: string): string | undefined {
  if (PENCE.test(text)) return 'GBX';
  if (OTHER_HUNDREDTHS.test(text)) return undefined;
  const code = /^euros?$/i.test(text) ? 'EUR' : Object.hasOwn(SIGNS, text) ? SIGNS[text] : text.toUpperCase();
  return code !== undefined && isCurrencyCode(code) ? code : undefined;
}

/** The currency in a heading such as `Close (USD)`, `Dividend in pence` or `price_eur`. */
export function currencyInHeading(heading: string): string | undefined {
  const words = heading.match(
    /(?<![A-Za-z])([A-Z]{3}|GB[px]|gbx|eur|usd|gbp|chf|[Pp]ence|[Ee]uros?)(?![A-Za-z])|[€$£]/g,
  );
  if (/\bUS ?c(ents)?\b/.test(heading)) return 'USD';
  return /[([]p[)\]]/.test(heading) ? 'GBX' : words?.map(currencyOf).find(Boolean);
}

/** Whether a heading gives its figures in hundredths of a currency, as `Dividend (cents)` does. */
export function isInCents(heading: string): boolean {
  return /(?<![a-z])(?<!per |pour )(euro|us)?cent(ime)?s(?![a-z])|[([](€|\$|US|EUR)? ?(c|ct|cps)[)\]]/i.test(heading);
}

/** By how many places the point moves between pence and pounds. Nothing between any other two currencies. */
export function placesBetween(from: string, to: string): number | undefined {
  return from === to ? 0 : from === 'GBX' && to === 'GBP' ? -2 : from === 'GBP' && to === 'GBX' ? 2 : undefined;
}
