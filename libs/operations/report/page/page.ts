import { plural } from '#events';
import { type PeriodReport, reportTable } from '../period-report';
import { alike } from '../runs';
import type { ReportColumn, ReportRow, ReportTable } from '../table';
import { cellText, figureText, timeText } from './cells';
import { chart } from './chart';
import { type Markup, markup } from './markup';
import { style } from './style';

/** How every report begins, by which a program tells that it may replace a file. */
const REPORT_PREFIX = '<!doctype html>\n<!-- index-ledger period report -->\n';

/** Some 150 pages of one list. The page says what it leaves to the CSV. */
const ROWS_PRINTED = 5_000;
const INDICES_ACROSS = 15;
/** Longer text may break across lines. */
const SHORT = 22;

function list({ columns, rows, name }: ReportTable): Markup {
  const shown = columns.filter((column) => column.heading !== null && rows.some((row) => row[column.name]));
  const cell = (row: ReportRow, { name: key, kind }: ReportColumn): Markup => {
    const text = cellText(kind, row[key]);
    return markup`<td class="${kind === 'text' && text.length <= SHORT ? 'short' : kind}">${text}</td>`;
  };
  const cut = markup`<p class="caution">These are the first ${figureText(ROWS_PRINTED)} of ${figureText(rows.length)} rows. The CSV of the table “${name}” holds them all.</p>\n`;
  return markup`${rows.length > ROWS_PRINTED && cut}<table><thead><tr>${shown.map(({ heading, kind }) => markup`<th scope="col" class="${kind}">${heading}</th>`)}</tr></thead><tbody>
${rows.slice(0, ROWS_PRINTED).map((row) => markup`<tr>${shown.map((column) => cell(row, column))}</tr>\n`)}</tbody></table>`;
}

function signOf(row: ReportRow): string {
  const flags = row['flags']?.split(' ') ?? [];
  return flags.includes('restated') ? 'r' : row['status'] === 'back-calculated' ? 'b' : flags.length > 0 ? 'f' : '';
}

/** Days down and indices across. */
function grid({ rows }: ReportTable, indices: readonly string[]): Markup {
  const tables: Markup[] = [];
  const across = Math.ceil(indices.length / Math.ceil(indices.length / INDICES_ACROSS));
  for (let start = 0; start < indices.length; start += across) {
    const some = indices.slice(start, start + across);
    const days = alike(
      rows.filter((row) => some.includes(row['index'] ?? '')),
      (row) => row['time'] ?? '',
    );
    const cell = (row: ReportRow | undefined): Markup =>
      markup`<td class="figure">${row && [cellText('figure', row['level']), signOf(row) && markup`<sup>${signOf(row)}</sup>`]}</td>`;
    const line = (ofDay: readonly [ReportRow, ...ReportRow[]]): Markup =>
      markup`<tr><td class="time">${ofDay[0]['time']}</td>${some.map((index) => cell(ofDay.find((row) => row['index'] === index)))}</tr>\n`;
    tables.push(markup`<table class="closes"><thead><tr><th scope="col">Day</th>${some.map((index) => markup`<th scope="col" class="figure">${index}</th>`)}</tr></thead><tbody>
${days.map(line)}</tbody></table>`);
  }
  return markup`<p class="about">A close marked r was restated, one marked b was calculated after its day had closed, and one marked f has another flag, such as for a carried input.</p>${tables}`;
}

function charts({ rows }: ReportTable, indices: readonly string[]): Markup {
  const byIndex = alike(rows, (row) => row['index'] ?? '');
  const place = ([row]: readonly [ReportRow, ...ReportRow[]]): number => indices.indexOf(row['index'] ?? '');
  const hasRings = rows.some((row) => row['publishedLevel']);
  return markup`<div class="charts">${byIndex.sort((a, b) => place(a) - place(b)).map(chart)}</div>
${hasRings && markup`<p class="small">A ring is a close as it was first published, before it was restated.</p>`}`;
}

function section(report: PeriodReport, table: ReportTable, place: number): Markup {
  const { name, title, about, empty, rows } = table;
  const indices = reportTable(report, 'levels').rows.map((row) => row['index'] ?? '');
  const content = name === 'closes' ? grid(table, indices) : list(table);
  return markup`<section id="${name}"><h2>${place + 1}. ${title}</h2>
<p class="about">${about}</p>
${rows.length === 0 ? markup`<p>${empty}</p>` : [content, name === 'levels' && charts(reportTable(report, 'closes'), indices)]}
</section>
`;
}

function verificationText({ verification }: PeriodReport): Markup {
  if (verification === null) return markup`None is on record.`;
  const { outcome, through, hash, actor, recordedAt, event, failure } = verification;
  return markup`<strong>${outcome === 'passed' ? 'Passed' : 'Failed'}</strong>, for the events up to position ${through} with the hash <code>${hash}</code>.
${failure && `At position ${failure.position}: ${failure.what} `}Recorded by ${actor} at ${timeText(recordedAt)}, as #${event}.`;
}

function cover(report: PeriodReport): Markup {
  const { from, to, position, hash, recordedAt, closedDays, published, cautions, tables } = report;
  const entry = ({ name, title, rows }: ReportTable, place: number): Markup =>
    markup`<tr><td><a href="#${name}">${place + 1}. ${title}</a></td><td class="figure">${rows.length === 0 ? 'none' : figureText(rows.length)}</td></tr>\n`;
  return markup`<header><h1>Index report, ${from} to ${to}</h1>
<div class="cover"><div><h2>What it rests on</h2>
<dl><dt>Period</dt><dd>${from} to ${to}, with ${plural(closedDays, 'closed trading day')}</dd>
<dt>Figures</dt><dd>${published ? 'As first published, without restatements' : 'Official, with every restatement'}</dd>
<dt>Ledger position</dt><dd>${position}${recordedAt && `, recorded at ${timeText(recordedAt)}`}</dd>
<dt>Hash</dt><dd><code>${hash}</code></dd>
<dt>Last verification</dt><dd>${verificationText(report)}</dd></dl>
${cautions.map((caution) => markup`<p class="caution">${caution}</p>\n`)}<h2>How to read it</h2>
<p>The ledger is a numbered chain of events. A number such as #12 is an event's position in it, and the hash above covers every event up to this report's position. A verification checks that chain, and calculates every published figure again.</p>
<p>An event belongs to the period by the business dates that it bears on, whenever it was recorded. Times are those of Paris. This command makes the same file again from the ledger:</p>
<p><code>index-ledger report report.html --from ${from} --to ${to} --known-at ${position}${published && ' --published'}</code></p>
<p class="small">The contents follow the records that Article 8 of the Benchmarks Regulation, (EU) 2016/1011, has an administrator keep. The ledger holds no complaints or conversations, and this report is no statement of legal compliance.</p>
</div><nav aria-label="Contents"><table><thead><tr><th scope="col">Contents</th><th scope="col" class="figure">Rows</th></tr></thead><tbody>
${tables.map(entry)}</tbody></table></nav></div></header>
`;
}

/** The report as one page that needs no other file, runs no script, and prints on A4. */
export function reportHtml(report: PeriodReport): string {
  const { from, to, position, hash, tables } = report;
  const footer = `Index report, ${from} to ${to}, at position ${position}, hash ${hash}`.replace(/[^\w ,-]/g, '');
  const page = markup`<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Index report, ${from} to ${to}</title>
<style>${style(footer)}</style></head><body>
${cover(report)}<main>
${tables.map((table, place) => section(report, table, place))}</main></body></html>
`;
  return REPORT_PREFIX + page.text;
}
