import { fieldName, inSentence, optionName, typeName } from './names';
import { parisText } from './times';

/** Where the console does what a command does. Any other command is an administrator's. */
const PLACES: Readonly<Record<string, string>> = {
  correct: 'a correction',
  corrections: 'the Corrections page',
  import: 'an import',
  define: 'the form for a new index',
  close: 'the close on the Today page',
  controls: 'the controls on the Today page',
  status: 'the Today page',
  upcoming: 'the Today page',
  events: 'the Events page',
  explain: 'the Explain page',
  verify: 'a verification',
  upgrade: 'an upgrade of the rules',
  rebuild: 'a rebuild of the caches',
  export: 'an export',
  backup: 'a backup',
  restore: 'a restore',
  checkpoint: 'a checkpoint',
  keys: "an administrator's help",
};

/** Whole remedies that would read badly if only their commands were replaced. */
const REMEDIES: readonly (readonly [RegExp, string])[] = [
  [/Give it to `correct`[^.]*\./g, 'Propose it as a correction.'],
  [/Create one with `[^`]*keys create`\./g, 'An administrator can create one.'],
  [/Define it with an IndexDefined fact, or with `define`\./g, 'Define it first.'],
  [/an? (list|object)[^.]*?,? such as [[{]\S*[\]}]/g, 'at least one entry, with all that it needs'],
  [/a real instant with an offset, such as "[^"]*"/g, 'a real Paris time, such as 2024-03-22 09:00:15'],
  [/Recover what is left with `[^`]*` and `restore` it/g, 'An administrator can recover what is left'],
  [/`[^`]*export[^`]*--(salvage|known-at)`/g, "an administrator's help"],
  [/close with --allow-no-prices/g, 'tick --allow-no-prices'],
  [/: see `[^`]*--help`/g, ''],
  [/ in quotes(?=[,.;]|$)|, without quotes/g, ''],
];

/** What the server calls the facts of a form, where it would name a file. Their lines mean nothing to the user. */
export const FORM_SOURCES = ['decision', 'proposal', 'http', 'presets'];
const PLACE_IN_FORM = new RegExp(`^(${FORM_SOURCES.join('|')}), line \\d+[,:] `);

const PARTS = new RegExp(
  [
    /`(?:index-ledger )?(?<command>[a-z]+)[^`]*`/,
    /"(?<quoted>\w+)"(?:: true)?|"[^"]*"/,
    /(?<instant>\d{4}-\d\d-\d\dT[\d:.]{8,}(?:Z|[+-]\d\d:\d\d))/,
    /(?<![\w-])--(?<flag>[a-z][a-z-]*[a-z])/,
    // A word that is part of an id or of a file's name is passed over.
    /(?<![\w./:-])(?<article>[Aa]n? (?=[A-Z]))?(?<word>[A-Za-z]+)(?![\w:/-]|\.\w)/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'g',
);

type Part = Partial<Record<'command' | 'quoted' | 'instant' | 'flag' | 'article' | 'word', string>>;

function nameOf({ command, quoted, instant, flag, article, word }: Part): string | undefined {
  if (instant) return parisText(instant);
  if (command) return Object.hasOwn(PLACES, command) ? PLACES[command] : "an administrator's help";
  if (flag) return `“${optionName(flag.replace(/-([a-z])/g, (_, letter: string) => letter.toUpperCase()))}”`;
  const field = quoted ?? (word && /[a-z][A-Z]/.test(word) ? word : '');
  if (FIELD_NAMES.includes(field)) return `“${fieldName(field)}”`;
  if (!word || !EVENT_TYPES.includes(word)) return undefined;
  const name = inSentence(typeName(word));
  return article ? `${/^[aeiou]/i.test(name) ? 'an' : 'a'} ${name}` : name;
}

/**
 * The server words its messages for the command line and for JSON. This says the same in the console's own terms.
 * Quoted texts are users' values, and stay as they are unless they name a field.
 */
export function plainly(message: string): string {
  const placed = message
    .replace(PLACE_IN_FORM, '')
    .replace(/(?<=^|, )field ([\w.[\]]+):/, (_, field: string) => `${fieldName(field)}:`);
  const text = REMEDIES.reduce((sofar, [pattern, remedy]) => sofar.replace(pattern, remedy), placed);
  return text.replace(PARTS, (whole: string, ...rest: unknown[]) => {
    const name = nameOf(rest.at(-1) as Part);
    const startsSentence = /(^|[.!?] )$/.test(text.slice(0, rest.at(-3) as number));
    return name && startsSentence ? name.charAt(0).toUpperCase() + name.slice(1) : (name ?? whole);
  });
}
