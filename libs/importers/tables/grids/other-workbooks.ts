import { execFile } from 'node:child_process';
import { FILE_LIMITS, mebibytes } from '../../limits';
import { codeOf, unreadable } from '../../unreadable';
import type { Grid } from './grid';
import { type Sheet, sheetGrids } from './stored-cells';

/** Takes a workbook on standard input, and prints its sheets as JSON. Formulas are not read, only their last values. */
const READER = `
const { read } = require(process.argv[1]);
const cellOf = (cell) =>
  cell?.t === 'n' ? [String(cell.v), String(cell.z ?? '')] : cell?.t === 'e' ? (cell.w ?? '#N/A') : String(cell?.v ?? '');
require('node:stream/consumers').buffer(process.stdin).then((bytes) => {
  const book = read(bytes, { dense: true, cellNF: true, cellFormula: false, cellHTML: false });
  const sheets = book.SheetNames.map((name) => ({
    name,
    rows: Array.from(book.Sheets[name]?.['!data'] ?? [], (row) => Array.from(row ?? [], cellOf)),
  }));
  return { sheets, is1904: Boolean(book.Workbook?.WBProps?.date1904) };
}).catch((error) => ({ fault: String(error?.message ?? error) })).then((answer) => process.stdout.write(JSON.stringify(answer)));
`;

type Answer = { readonly sheets: readonly Sheet[]; readonly is1904: boolean } | { readonly fault: string };

/**
 * `.xls`, `.ods` and Excel's XML of 2003, through SheetJS. It sets no limits of its own and follows the host's zone,
 * so it runs in a process of its own: in UTC, with none of our environment, and with bounded memory and time.
 */
export async function otherWorkbookGrids(file: string, bytes: Buffer): Promise<Grid[]> {
  const { otherWorkbookBytes, otherWorkbookMemory, otherWorkbookSeconds } = FILE_LIMITS;
  const remedy = 'Save it as xlsx or as CSV.';
  if (bytes.length > otherWorkbookBytes)
    throw unreadable(file, `An .xls or .ods workbook may hold at most ${mebibytes(otherWorkbookBytes)}.`, remedy);
  const words = [`--max-old-space-size=${otherWorkbookMemory / 2 ** 20}`, '-e', READER, require.resolve('@e965/xlsx')];
  const options = {
    env: { TZ: 'UTC' },
    timeout: otherWorkbookSeconds * 1_000,
    killSignal: 'SIGKILL',
    maxBuffer: 4 * otherWorkbookBytes,
  } as const;
  const answer = await new Promise<Answer>((resolve, reject) => {
    const child = execFile(process.execPath, words, options, (error, printed) => {
      if (error === null) return resolve(JSON.parse(printed || '{"fault":"nothing was read"}') as Answer);
      if (!error.signal && codeOf(error) !== 'ERR_CHILD_PROCESS_STDIO_MAXBUFFER') return reject(error);
      const limits = `${mebibytes(otherWorkbookMemory)} of memory or ${otherWorkbookSeconds} seconds`;
      reject(unreadable(file, `Reading the workbook takes more than ${limits}.`, remedy));
    });
    // A reader that has died is reported above.
    child.stdin?.on('error', () => undefined).end(bytes);
  });
  if ('sheets' in answer) return sheetGrids(answer.sheets, answer.is1904 ? 1904 : 1900);
  if (/password|encrypt/i.test(answer.fault))
    throw unreadable(file, 'The workbook is protected by a password.', 'Save it without one.');
  throw unreadable(file, `The workbook is damaged (${answer.fault.slice(0, 120)}).`, remedy);
}
