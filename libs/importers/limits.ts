const MEBIBYTE = 1_048_576;

/** Sizes past which a file is refused. docs/importing.md states them for users. */
export const FILE_LIMITS = {
  /** A packed file may grow past `unpackedFreely` only while it stays within `packingRatio` times its own size. */
  unpackedFreely: 64 * MEBIBYTE,
  packingRatio: 200,
  zipBytes: 256 * MEBIBYTE,
  zipUnpackedBytes: 2_048 * MEBIBYTE,
  zipEntries: 2_000,
  workbookUnpackedBytes: 128 * MEBIBYTE,
  workbookCells: 20_000_000,
  otherWorkbookBytes: 64 * MEBIBYTE,
  otherWorkbookMemory: 1_024 * MEBIBYTE,
  otherWorkbookSeconds: 60,
  columns: 5_000,
  rowsAboveData: 200,
  /** For one reason, a report lists this many runs of skipped lines. It counts all of them. */
  runsOfSkippedLines: 10_000,
} as const;

export function mebibytes(bytes: number): string {
  return `${bytes / MEBIBYTE} MiB`;
}
