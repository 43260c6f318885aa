import { StringDecoder } from 'node:string_decoder';
import { canonicalJson, isObject, Refusal } from '#events';
import { gunzipped, type InputFile } from '#importers';
import {
  canonicalRecord,
  EMPTY_HEAD,
  FORMAT_VERSION,
  type Head,
  headOf,
  type LedgerRecord,
  VerificationFailure,
} from '#ledger';

const FORMAT = 'index-ledger-export';
/** How every export begins. */
export const EXPORT_PREFIX = `{"format":"${FORMAT}"`;
const LONGEST_LINE = 16 * 1_048_576;

const FIELD_TYPES = {
  actor: 'string',
  count: 'number',
  data: 'object',
  endsCommit: 'boolean',
  position: 'number',
  recordedAt: 'string',
  source: 'string',
  stream: 'string',
  time: 'string',
  type: 'string',
};

/** The head comes first, so that a file cut short between two commits is noticed. */
export function headerLine({ position, hash }: Head): string {
  return `${JSON.stringify({ format: FORMAT, version: FORMAT_VERSION, position, hash })}\n`;
}

export function recordLine(record: LedgerRecord): string {
  return `{"hash":${JSON.stringify(record.hash)},"record":${canonicalRecord(record)}}\n`;
}

async function* linesOf(file: InputFile): AsyncGenerator<string> {
  const decoder = new StringDecoder();
  let pending = '';
  for await (const chunk of gunzipped(file.name, file.open())) {
    const lines = decoder.write(chunk).split('\n');
    lines[0] = pending + lines[0];
    pending = lines.pop() ?? '';
    yield* lines;
    if (pending.length > LONGEST_LINE)
      throw new Refusal(
        'invalid-input',
        `${file.name} has a line of more than ${LONGEST_LINE} characters, so it is not an export.`,
      );
  }
  yield pending;
}

function parsed(line: string): Record<string, unknown> {
  try {
    const value: unknown = JSON.parse(line.replace(/^\uFEFF/, ''));
    return isObject(value) ? value : {};
  } catch {
    return {};
  }
}

function recordOf({ hash, record, ...rest }: Record<string, unknown>): LedgerRecord | undefined {
  if (
    typeof hash !== 'string' ||
    !isObject(record) ||
    Object.keys({ ...rest, ...record }).length !== Object.keys(FIELD_TYPES).length
  )
    return undefined;
  if (Object.entries(FIELD_TYPES).some(([field, type]) => typeof record[field] !== type)) return undefined;
  try {
    return { ...(record as unknown as LedgerRecord), data: canonicalJson(record['data']), hash };
  } catch {
    // Nested too deeply to be an event.
    return undefined;
  }
}

/** Reads an export's records one by one, and holds their end to its header. */
export class ExportReader {
  size: number | undefined;

  constructor(private readonly file: InputFile) {}

  async *records(): AsyncGenerator<LedgerRecord> {
    const { name } = this.file;
    let header: Record<string, unknown> | undefined;
    let head = EMPTY_HEAD;
    let number = 0;
    for await (const line of linesOf(this.file)) {
      number += 1;
      if (header === undefined) header = this.checkedHeader(parsed(line));
      else if (line.trim() !== '') {
        const record = recordOf(parsed(line));
        if (record === undefined)
          throw new VerificationFailure(
            head.position + 1,
            `line ${number} of ${name} is not a record.`,
            'a hash and a record',
            line.slice(0, 80),
          );
        head = headOf(record);
        yield record;
      }
    }
    if (header?.['position'] === head.position && header['hash'] === head.hash) return;
    const [expected, found] = [header ?? {}, { ...head }].map(
      ({ position, hash }) => `position ${String(position)}, hash ${String(hash)}`,
    );
    throw new VerificationFailure(
      head.position + 1,
      `${name} does not end where its first line says.`,
      expected ?? '',
      found ?? '',
    );
  }

  private checkedHeader(header: Record<string, unknown>): Record<string, unknown> {
    const { name } = this.file;
    if (header['format'] !== FORMAT)
      throw new Refusal('invalid-input', `${name} is not an export. Give a file that \`index-ledger export\` wrote.`);
    if (header['version'] !== FORMAT_VERSION) {
      throw new Refusal(
        'invalid-input',
        `${name} has format version ${String(header['version'])}, and this release reads version ${FORMAT_VERSION}. Upgrade index-ledger.`,
      );
    }
    this.size = Number(header['position']);
    return header;
  }
}
