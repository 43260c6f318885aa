import { strToU8, zipSync } from 'fflate';
import { describeProblem, Problems, Refusal, weekday } from '#events';
import { bytesInput, type FactReading, readTable } from '#importers';

export const SEEDED = { seed: 20_240_322, numRuns: 150 };

/** Everything a reading gives. A refusal of the file and problems with lines both end up in `errors`. */
export async function drain(reading: FactReading) {
  const problems = new Problems();
  const facts: any[] = [];
  const lines: number[] = [];
  const sources: (string | undefined)[] = [];
  let errors: string[];
  try {
    for await (const batch of reading.batches(problems)) {
      for (const { line, value, source } of batch) {
        facts.push(value);
        lines.push(line);
        sources.push(source);
      }
    }
    errors = problems.found.map(describeProblem);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    errors = error.problems.length > 0 ? error.problems.map(describeProblem) : [error.message];
  }
  return { facts, lines, sources, errors, report: reading.report!, sha256: reading.sha256 };
}

export const listing = (instrument: string, more: object = {}): any => ({
  type: 'InstrumentListed',
  instrument,
  name: instrument,
  currency: 'EUR',
  taxCountry: 'FR',
  ...more,
});

/** Invented ISINs with the right check digits. */
export const [FR1, FR2, FR3, NL1] = ['FR0000000010', 'FR0000000028', 'FR0000000036', 'NL0000000024'];

export const LISTINGS = [
  listing('ALPHA', { name: 'Alpha Gaz', isin: FR1, aliases: ['AAA.PA'] }),
  listing('BETA', { name: 'Banque Beta', isin: FR2, aliases: ['BBB FP Equity', 'BBB'] }),
  listing('PENCE', { currency: 'GBX', taxCountry: 'GB', aliases: ['PPP.L'] }),
  listing('POUNDS', { currency: 'GBP', taxCountry: 'GB', aliases: ['QQQ.L'] }),
];

/** Reads a table into a ledger that has LISTINGS, CAC40 and DEMO. `file` and `known` are not table options. */
export function tableOf(content: string | Uint8Array, { file = 'file.csv', known, ...options }: any) {
  const calendar = { isOpen: (day: string) => weekday(day) < 6 };
  const names = { instruments: LISTINGS, indices: ['CAC40', 'DEMO'], calendar, lenient: false, ...known };
  return drain(readTable(bytesInput(file, Buffer.from(content)), options, names));
}

/** A fact's values in one line, without its type. */
export function brief({ type, constituents, ...fields }: any): string {
  const members = constituents?.map((each: object) => Object.values(each).join(':')) ?? [];
  return [...(type === 'InstrumentListed' ? ['listed'] : []), ...Object.values(fields), ...members].join(' ');
}

/** A name, a file, its options, its facts in brief, and a pattern for each warning. */
export type Case = [
  name: string,
  content: string | Uint8Array,
  options: object,
  facts: string[],
  ...warnings: RegExp[],
];

export function readsAs(as: string, cases: Case[]) {
  test.each(cases.map(([name, ...rest]) => [name, rest] as const))(
    `reads ${as}: %s`,
    async (_, [content, options, expected, ...warnings]) => {
      const { errors, facts, report } = await tableOf(content, { as, ...options });
      expect({ errors, facts: facts.map(brief), warnings: report?.warnings }).toEqual({
        errors: [],
        facts: expected,
        warnings: warnings.map((pattern) => expect.stringMatching(pattern)),
      });
    },
  );
}

export function refusesAs(as: string, cases: [message: RegExp, content: string | Uint8Array, options?: object][]) {
  test.each(cases.map(([message, ...rest]) => [message, rest] as const))(
    `refuses ${as} with %s`,
    async (message, [content, options]) => {
      expect((await tableOf(content, { as, ...options })).errors).toEqual([expect.stringMatching(message)]);
    },
  );
}

export const zip = (files: Record<string, string | Uint8Array>) =>
  zipSync(
    Object.fromEntries(
      Object.entries(files).map(([name, content]) => [name, typeof content === 'string' ? strToU8(content) : content]),
    ),
  );

/** An xlsx file from each sheet's rows as XML. Its styles are: 0 plain, 1 a date, 2 a percentage, 3 a time, 4 in pounds. */
export function workbook(sheets: string | Record<string, string>, properties = '') {
  const entries = Object.entries(typeof sheets === 'string' ? { One: sheets } : sheets);
  const relation = (id: string, type: string, target: string) =>
    `<Relationship Id="${id}" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/${type}" Target="${target}"/>`;
  const names = entries.map(([name], place) => `<sheet name="${name}" sheetId="${place + 1}" r:id="s${place}"/>`);
  const relations = entries.map((_, place) => relation(`s${place}`, 'worksheet', `worksheets/sheet${place}.xml`));
  const formats =
    '<numFmt numFmtId="164" formatCode="yyyy\\-mm\\-dd\\ hh:mm:ss.000"/><numFmt numFmtId="165" formatCode="[$£-809]#,##0.00"/>';
  const styles = [0, 14, 10, 164, 165].map((id) => `<xf numFmtId="${id}"/>`).join('');
  return zip({
    'xl/workbook.xml': `<workbook xmlns:r="r"><workbookPr ${properties}/><sheets>${names.join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${relations.join('')}${relation('b', 'styles', 'styles.xml')}</Relationships>`,
    'xl/styles.xml': `<styleSheet><numFmts>${formats}</numFmts><cellXfs>${styles}</cellXfs></styleSheet>`,
    ...Object.fromEntries(
      entries.map(([, rows], place) => [
        `xl/worksheets/sheet${place}.xml`,
        `<worksheet><sheetData>${rows}</sheetData></worksheet>`,
      ]),
    ),
  });
}

/** A sheet's XML. A cell is text, or its stored value with its attributes. */
export function sheet(...rows: (string | [value: string, attributes?: string])[][]): string {
  const cellAt = (cell: (typeof rows)[0][0], address: string) =>
    typeof cell === 'string'
      ? `<c r="${address}" t="inlineStr"><is><t>${cell}</t></is></c>`
      : `<c r="${address}" ${cell[1] ?? ''}><v>${cell[0]}</v></c>`;
  const rowAt = (cells: (typeof rows)[0], line: number) =>
    `<row r="${line}">${cells.map((cell, place) => cellAt(cell, `${String.fromCharCode(65 + place)}${line}`)).join('')}</row>`;
  return rows.map((cells, place) => rowAt(cells, place + 1)).join('');
}
