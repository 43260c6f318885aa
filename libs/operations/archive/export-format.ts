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
export function headerLine({ position, hash }: Head, since?: Pick<Head, 'position' | 'hash'>): string {
  const after = since && { position: since.position, hash: since.hash };
  return `${JSON.stringify({ format: FORMAT, version: FORMAT_VERSION, position, hash, after })}\n`;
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

interface Part {
  readonly file: InputFile;
  readonly header: Record<string, unknown>;
}

function checkedHeader(name: string, line: string): Record<string, unknown> {
  const header = parsed(line);
  if (header['format'] !== FORMAT)
    throw new Refusal('invalid-input', `${name} is not an export. Give a file that \`index-ledger export\` wrote.`);
  if (header['version'] !== FORMAT_VERSION) {
    throw new Refusal(
      'invalid-input',
      `${name} has format version ${String(header['version'])}, and this release reads version ${FORMAT_VERSION}. Upgrade index-ledger.`,
    );
  }
  return header;
}

async function partOf(file: InputFile): Promise<Part> {
  for await (const line of linesOf(file)) return { file, header: checkedHeader(file.name, line) };
  return { file, header: {} };
}

/** Reads the records of an export, which may come in parts, and holds the end of each part to its header. */
export class ExportReader {
  size: number | undefined;
  private head = EMPTY_HEAD;

  constructor(private readonly files: readonly InputFile[]) {}

  /** Parts may be given in any order, and may overlap. */
  async *records(): AsyncGenerator<LedgerRecord> {
    const [only, ...others] = this.files;
    if (only && others.length === 0) return yield* this.recordsOf(only);
    const parts: Part[] = [];
    for (const file of this.files) parts.push(await partOf(file));
    parts.sort((a, b) => Number(a.header['position']) - Number(b.header['position']));
    this.size = Number(parts.at(-1)?.header['position']);
    for (const { file } of parts) yield* this.recordsOf(file);
  }

  private async *recordsOf(file: InputFile): AsyncGenerator<LedgerRecord> {
    const { name } = file;
    const known = this.head.position;
    let header: Record<string, unknown> | undefined;
    let number = 0;
    for await (const line of linesOf(file)) {
      number += 1;
      if (header === undefined) header = this.following(name, checkedHeader(name, line));
      else if (line.trim() !== '') {
        const record = recordOf(parsed(line));
        if (record === undefined)
          throw new VerificationFailure(
            this.head.position + 1,
            `line ${number} of ${name} is not a record.`,
            'a hash and a record',
            line.slice(0, 80),
          );
        if (record.position <= known && this.head.position === known && known > 0) continue;
        this.head = headOf(record);
        yield record;
      }
    }
    const { head } = this;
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

  private following(name: string, header: Record<string, unknown>): Record<string, unknown> {
    const after = isObject(header['after']) ? Number(header['after']['position']) : 0;
    this.size ??= Number(header['position']);
    if (after <= this.head.position) return header;
    throw new Refusal(
      'invalid-input',
      `${name} is a part that starts after position ${after}, and no file given holds positions ${this.head.position + 1} to ${after}. Give the whole export and every part since, together.`,
    );
  }
}
