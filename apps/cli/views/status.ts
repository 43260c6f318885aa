import type { CarriedInput, Status } from '#operations';
import { controlsLine } from './controls';
import { indexTable } from './levels';
import { oneLine } from './table';

const NAMES_SHOWN = 12;

const CARRIED: Readonly<Record<CarriedInput['input'], string>> = {
  price: 'The price',
  level: 'The level',
  future: 'The last trade',
  fixing: 'The fixing',
  'exchange-rate': 'The exchange rate',
};

function some(items: readonly { readonly name: string }[]): string {
  const names = items.slice(0, NAMES_SHOWN).map(({ name }) => name);
  return names.join(', ') + (items.length > NAMES_SHOWN ? ` and ${items.length - NAMES_SHOWN} more` : '');
}

function section(title: string, lines: readonly string[]): string[] {
  return lines.length > 0 ? [title, ...lines.map((line) => `  ${line}`)] : [];
}

function carriedLines(carried: readonly CarriedInput[]): string[] {
  const groups = new Map<string, CarriedInput[]>();
  for (const each of carried) {
    const words = `${CARRIED[each.input]}${each.from ? ` of ${each.from}` : ''}`;
    groups.set(words, [...(groups.get(words) ?? []), each]);
  }
  return [...groups].map(([words, group]) => `${words} for ${some(group)}.`);
}

/** Each command once, under all that it would supply. */
function missingLines(missing: Status['missing']): string[] {
  return [...new Set(missing.map(({ command }) => command))].flatMap((command) => [
    ...missing.flatMap((each) => (each.command === command ? `${each.indices.join(', ')}: ${each.message}` : [])),
    `  ${command}`,
  ]);
}

function verdict({ lacks, wouldCarry, unofficial, warnings, missing, nextClose }: Status): string {
  if (lacks.length > 0) return 'still lacks:';
  const isWhole = wouldCarry.length + unofficial.length + warnings.length === 0;
  return isWhole && missing.every(({ day }) => day > (nextClose ?? ''))
    ? 'has what it needs.'
    : 'could be made, but look at these first.';
}

function nextCloseLines(status: Status): string[] {
  const { lastClosed, nextClose, lacks, wouldCarry, unofficial, awaits, warnings, missing } = status;
  const commandFor = (message: string): string | undefined => missing.find((each) => each.message === message)?.command;
  const isCarried = (name: string): boolean => wouldCarry.some((each) => each.name === name);
  const traded = unofficial.filter(({ name }) => !isCarried(name));
  return [
    `Last closed day: ${lastClosed ?? 'none'}. The next close is of ${nextClose}, and ${verdict(status)}`,
    ...lacks.flatMap(({ indices, message, remedy }) => {
      const [lack, command] = [`  ${indices.join(', ')}: ${message}`, commandFor(message)];
      return command ? [lack, `    ${command}`] : `${lack} ${remedy}`;
    }),
    ...section('It would carry:', carriedLines(wouldCarry)),
    ...(traded.length > 0
      ? [`It would take the day's last price, for want of an official close, for ${some(traded)}.`]
      : []),
    ...(awaits.length > 0 ? [`The automatic close waits for the official close of ${some(awaits)}.`] : []),
    ...section('It would warn:', warnings),
    ...section(
      'Missing, now or soon:',
      missingLines(missing.filter((each) => lacks.every(({ message }) => message !== each.message))),
    ),
  ];
}

function indexNotes({ indices, suspects, feeds, lacks }: Status): string[] {
  const holdsClose = ({ day }: Status['suspects'][number]): boolean =>
    lacks.some((lack) => lack.kind === 'suspect-price' && lack.day === day);
  return [
    ...indices.flatMap(({ index, deferred, discontinued }) => [
      ...(deferred ? [`${index} is deferred from ${deferred.from}: ${oneLine(deferred.reason)}`] : []),
      ...(discontinued
        ? [`${index} ends with the close of ${discontinued.afterCloseOf}: ${oneLine(discontinued.reason)}`]
        : []),
    ]),
    ...feeds
      .filter(({ quiet }) => quiet)
      .map(
        ({ index, lastHeard }) =>
          `The feed of ${index} is quiet: ${lastHeard ? `it was last heard at ${lastHeard}` : 'it has not been heard today'}.`,
      ),
    ...suspects
      .filter((suspect) => !holdsClose(suspect))
      .map(
        ({ name, day, price, movePercent }) => `${name} is suspect on ${day}: ${price} is a move of ${movePercent}%.`,
      ),
  ];
}

function rulesLines({ rules, newestRules }: Status): string[] {
  if (rules === newestRules) return [];
  return [
    `Rules ${rules} are in force, and this release has newer rules, ${newestRules}. \`upgrade --restate --dry-run\` shows what they would change.`,
  ];
}

export function statusLines(status: Status): string[] {
  if (status.nextClose === null)
    return ['No index is defined yet: see `index-ledger define --help`.', ...rulesLines(status)];
  return [
    ...indexTable(status.indices),
    '',
    ...indexNotes(status),
    ...nextCloseLines(status),
    controlsLine(status.controls),
    ...rulesLines(status),
  ];
}
