export { gunzipped } from './bytes/chunks';
export { bytesInput, fileInput, type InputFile, spooledInput } from './bytes/input-file';
export { readFactFile } from './json/fact-file';
export { parseJson } from './json/json-value';
export { FILE_LIMITS } from './limits';
export type { FactReading, ReadLine } from './reading';
export {
  type KnownNames,
  TABLE_FILE,
  TABLE_KINDS,
  TABLE_OPTION_HELP,
  type TableKind,
  type TableOptions,
} from './tables/options';
export { readTable } from './tables/read-table';
export { describeReport, type TableReport } from './tables/report';
