import { fieldName, inSentence, optionName, typeName } from './names';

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
  [/: see `[^`]*--help`/g, ''],
  [/ in quotes(?=[,.;]|$)|, without quotes/g, ''],
];

/** What the server calls the facts of a form, where it would name a file. Their lines mean nothing to the user. */
export const FORM_SOURCES = ['decision', 'proposal', 'http', 'presets'];
const PLACE_IN_FORM = new RegExp(`^(${FORM_SOURCES.join('|')}), line \\d+[,:] `);

const isCamelCase = (word: string): boolean => /[a-z][A-Z]/.test(word);

/**
 * The server words its messages for the command line and for JSON. This says the same in the console's own terms.
 * Long quoted texts are users' values, and stay as they are.
 */
export function plainly(message: string): string {
  const reworded = REMEDIES.reduce(
    (text, [pattern, remedy]) => text.replace(pattern, remedy),
    message
      .replace(PLACE_IN_FORM, '')
      .replace(/(^|, )field ([\w.[\]]+):/, (_, before: string, field: string) => `${before}${fieldName(field)}:`),
  );
  return reworded.replace(
    /`(?:index-ledger )?([a-z]+)[^`]*`|"(\w+)"(: true)?|"[^"]*"|(?<![\w-])--([a-z][a-z-]*[a-z])|(?<![\w./:-])([A-Za-z]+)(?![\w:/-]|\.\w)/g,
    (whole, command?: string, quoted?: string, _?: string, flag?: string, word?: string, ...rest: unknown[]) => {
      const startsSentence = /(^|[.!?] )$/.test(reworded.slice(0, rest[0] as number));
      const fitted = (name: string): string =>
        startsSentence ? name.charAt(0).toUpperCase() + name.slice(1) : inSentence(name);
      if (command) return fitted(Object.hasOwn(PLACES, command) ? (PLACES[command] ?? '') : "an administrator's help");
      if (flag) return `“${optionName(flag.replace(/-([a-z])/g, (_dash, letter: string) => letter.toUpperCase()))}”`;
      if (quoted && FIELD_NAMES.includes(quoted)) return `“${fieldName(quoted)}”`;
      if (word && EVENT_TYPES.includes(word)) return fitted(typeName(word));
      if (word && isCamelCase(word) && FIELD_NAMES.includes(word)) return `“${fieldName(word)}”`;
      return whole;
    },
  );
}
