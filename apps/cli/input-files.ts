import { createReadStream, existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { kebabCase } from '#events';
import { fileInput, type InputFile, Refusal, spooledInput, TABLE_OPTION_HELP } from '#operations';
import type { Flag } from './ledger-command';

const flagOf = (option: string): string => `--${kebabCase(option)}`;

export const TABLE_FLAGS = TABLE_OPTION_HELP.map(({ option, value, help }): Flag => [
  value ? `${flagOf(option)} <${value.toLowerCase()}>` : flagOf(option),
  help,
]);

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
