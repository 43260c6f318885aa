import { type Day, isDay, type Month, monthOf } from '#events';
import { fullYear, monthNamed } from './dates';
import { folded, remembering } from './text';

const MONTH_CODES = 'fghjkmnquvxz';

function yearAndMonth(text: string): readonly (string | undefined)[] {
  const yearFirst = /^((?:19|20)\d\d)[-/.]?(\d\d)(?:00)?(?:\.0)?$/.exec(text) ?? /^(\d{4})[-/](\d)$/.exec(text);
  if (yearFirst) return [yearFirst[1], yearFirst[2]];
  const monthFirst = /^(\d\d?)[-/.](\d{4})$/.exec(text);
  if (monthFirst) return [monthFirst[2], monthFirst[1]];
  const [, word = '', year] = /([a-z]+)[-. ']{0,2}(\d\d|\d{4})$/.exec(text) ?? [];
  const code = MONTH_CODES.indexOf(word.slice(-1));
  return [year, monthNamed(word) ?? monthNamed(word.slice(-3)) ?? (code < 0 ? undefined : String(code + 1))];
}

const writtenInFull = remembering((text): Month | undefined => {
  const [year, month] = text.length > 60 ? [] : yearAndMonth(folded(text).replace(/ (index|comdty)$/, ''));
  const joined = `${fullYear(year ?? '')}-${month?.padStart(2, '0')}`;
  return isDay(`${joined}-01`) ? joined : undefined;
});

/**
 * `2024-06`, `202406`, `20240600`, `06/2024`, `Jun 24` or `FCEM24`. Vendors' `FCEM4` and `CFM4 Index` give only the
 * year's last digit, so they are the first such month that is not over on `tradedOn`.
 */
export function readContractMonth(text: string, tradedOn: Day): Month | undefined {
  const full = writtenInFull(text);
  const [, letter, digit] = (full ? undefined : /^[A-Z]{2,4}([FGHJKMNQUVXZ])(\d)(\^\d| Index)?$/.exec(text)) ?? [];
  if (letter === undefined) return full;
  const month = String(MONTH_CODES.indexOf(letter.toLowerCase()) + 1).padStart(2, '0');
  const year = Number(`${tradedOn.slice(0, 3)}${digit}`);
  return `${`${year}-${month}` < monthOf(tradedOn) ? year + 10 : year}-${month}`;
}
