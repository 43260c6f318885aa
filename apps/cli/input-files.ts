import { createReadStream, existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { compareText, kebabCase, quoted } from '#events';
import { fileInput, type InputFile, Refusal, spooledInput, TABLE_OPTION_HELP } from '#operations';
import type { Flag } from './ledger-command';
import { warn } from './terminal';

const flagOf = (option: string): string => `--${kebabCase(option)}`;

export const TABLE_FLAGS = TABLE_OPTION_HELP.map(({ option, value, help }): Flag => [
  value ? `${flagOf(option)} <${value.toLowerCase()}>` : flagOf(option),
  help,
]);

function checkExists(path: string): void {
  if (!existsSync(path)) throw new Refusal('not-found', `There is no file ${path}. Check its name and folder.`);
}

const TABLE_FILE = /\.(csv|tsv|txt|tab|dat|prn|xls[xm]?|ods|zip)(\.gz)?$/i;
const FACT_FILE = /\.(jsonl?|ndjson)(\.gz)?$/i;
/** What desktops and open spreadsheets leave in a folder. */
const LITTER = /^(\.|~\$|thumbs\.db$|desktop\.ini$)/i;

/** Puts the files of each folder in its place, by name, and says what it leaves out. Inner folders are not opened. */
export function withFoldersOpened(paths: readonly string[], areTables: boolean): string[] {
  const wanted = areTables ? TABLE_FILE : FACT_FILE;
  return paths.flatMap((path) => {
    if (path === '-' || !statSync(path, { throwIfNoEntry: false })?.isDirectory()) return path;
    const names = readdirSync(path)
      .filter((name) => !LITTER.test(name))
      .sort(compareText);
    const taken = names.filter(
      (name) => wanted.test(name) && statSync(join(path, name), { throwIfNoEntry: false })?.isFile(),
    );
    const [left, sort] = [names.filter((name) => !taken.includes(name)), areTables ? 'table' : 'file of facts'];
    if (taken.length === 0) {
      const remedy = areTables ? 'Name the files themselves.' : 'If it holds tables, say of what, with --as.';
      throw new Refusal('invalid-input', `The folder ${path} holds no ${sort}. ${remedy}`);
    }
    if (left.length > 0) warn([`Left out of ${path}, as not named like a ${sort}: ${left.map(quoted).join(', ')}.`]);
    return taken.map((name) => join(path, name));
  });
}

/** Standard input and named pipes are copied first, since a file may be read twice. */
export async function withInputs<T>(paths: readonly string[], work: (files: InputFile[]) => Promise<T>): Promise<T> {
  paths.filter((path) => path !== '-').forEach(checkExists);
  const copies: { dispose(): void }[] = [];
  try {
    const files: InputFile[] = [];
    for (const path of paths) {
      const isStream = path === '-' || statSync(path).isFIFO() || statSync(path).isCharacterDevice();
      const copy = isStream
        ? await spooledInput(
            path === '-' ? 'standard input' : path,
            path === '-' ? process.stdin : createReadStream(path),
          )
        : undefined;
      if (copy) copies.push(copy);
      files.push(copy ?? fileInput(path));
    }
    return await work(files);
  } finally {
    copies.forEach((copy) => copy.dispose());
  }
}

const LARGEST_KEY_FILE = 65_536;

/** A key or a checkpoint. */
export function readSmallFile(path: string): string {
  checkExists(path);
  if (statSync(path).size > LARGEST_KEY_FILE)
    throw new Refusal('invalid-input', `${path} is too large to be a key or a checkpoint.`);
  return readFileSync(path, 'utf8');
}

export function writeNewFile(path: string, text: string, mode = 0o644): void {
  if (existsSync(path)) throw new Refusal('conflict', `${path} exists already. Name a new file.`);
  writeFileSync(path, text, { flag: 'wx', mode });
}
