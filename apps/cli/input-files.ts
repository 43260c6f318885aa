import { createReadStream, existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import {
  fileInput,
  type InputFile,
  Refusal,
  spooledInput,
  TABLE_KINDS,
  TABLE_OPTION_HELP,
  type TableOptions,
} from '#operations';
import type { Flag } from './ledger-command';

const flagOf = (option: string): string => `--${option.replace(/[A-Z]/g, '-$&').toLowerCase()}`;

export const TABLE_FLAGS = TABLE_OPTION_HELP.map(({ option, value, help }): Flag => [
  value ? `${flagOf(option)} <${value.toLowerCase()}>` : flagOf(option),
  help,
]);

export type TableFlags = Partial<Omit<TableOptions, 'as'>> & { readonly as?: string };

export function tableOptionsOf(flags: TableFlags): TableOptions | undefined {
  const given = TABLE_OPTION_HELP.map(({ option }) => option).filter((option) => flags[option] !== undefined);
  if (flags.as === undefined && given[0])
    throw new Refusal('usage', `${flagOf(given[0])} is for tables. Say what the table holds, with --as.`);
  if (flags.as === undefined) return undefined;
  const as = TABLE_KINDS.find((kind) => kind === flags.as);
  if (as === undefined) throw new Refusal('usage', `--as takes one of ${TABLE_KINDS.join(', ')}; not "${flags.as}".`);
  return { ...Object.fromEntries(given.map((option) => [option, flags[option]])), as };
}

function checkExists(path: string): void {
  if (!existsSync(path)) throw new Refusal('not-found', `There is no file ${path}. Check its name and folder.`);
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
