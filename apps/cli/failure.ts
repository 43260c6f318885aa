import { describeProblem, Refusal } from '#operations';
import { warn } from './terminal';

const FILE_TROUBLES: Readonly<Record<string, string>> = {
  ENOENT: 'There is no such file or folder. Check its name.',
  ENOTDIR: 'Part of that path is not a folder. Check its name.',
  EEXIST: 'Something else is in that place already. Name another.',
  EISDIR: 'That is a folder. Name a file.',
  EACCES: 'You may not use it. Check its permissions.',
  EPERM: 'You may not use it. Check its permissions.',
  EROFS: 'It is on a read-only disk. Name another place.',
  ENOSPC: 'The disk is full. Free some space, and run the command again.',
  EDQUOT: 'The disk is full. Free some space, and run the command again.',
  EFBIG: 'The file would pass the size limit of the disk or of this process. Make room, and run the command again.',
};

/** Tells the user what went wrong, and gives the exit code: 0 done, 1 refused or failed, 2 wrong usage. */
export function reportFailure(error: unknown): number {
  if (error instanceof Refusal) {
    warn([error.message, ...error.problems.map((problem) => `  ${describeProblem(problem)}`)]);
    return error.code === 'usage' ? 2 : 1;
  }
  const { code = '', exitCode, path, message, stack } = error as NodeJS.ErrnoException & { exitCode?: number };
  // Commander has printed its own message, or the help that was asked for.
  if (String(code).startsWith('commander.')) return exitCode === 0 ? 0 : 2;
  // Whoever read the output has seen enough, as `head` does.
  if (code === 'EPIPE') return 0;
  const trouble = FILE_TROUBLES[code];
  // A file is written under another name first, which the user does not know.
  if (trouble) warn([path ? `${path.replace(/\.[0-9a-f]+\.partial$/, '')}: ${trouble}` : trouble]);
  else
    warn([
      `This is a fault in index-ledger, not in your input: ${message}`,
      process.env['INDEX_LEDGER_DEBUG'] ? String(stack) : 'Set INDEX_LEDGER_DEBUG=1 to see where it arose.',
    ]);
  return 1;
}
