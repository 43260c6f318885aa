import { Controller } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { ATTRIBUTION_COLUMNS, Refusal, reportCsv, type ReportQuery, reportTable, TERM_COLUMNS } from '#operations';
import { Background } from '../background/background';
import { tabled, wantsCsv } from '../http/lists';
import { AS_OF, type Call, Called, PERIOD, Route, TABLE } from '../http/route';

function periodOf({ parameters: { knownAt, published, from = '', to = '' } }: Call): ReportQuery {
  return { knownAt, published, from, to };
}

function download({ reply }: Call, type: string, name: string): void {
  void reply.type(`${type}; charset=utf-8`).header('content-disposition', `attachment; filename="${name}"`);
}

@ApiTags('Reports')
@Controller()
export class ReportsController {
  constructor(private readonly background: Background) {}

  @Route('GET', 'v1/indices/:index/attribution', {
    summary: 'Why an index moved between two closes: its points by constituent, and by the terms of its formula',
    required: PERIOD,
    parameters: ['terms', ...TABLE],
    answer: 'Attribution',
  })
  async attribution(@Called() call: Call): Promise<unknown> {
    const answer = await this.background.run('attribute', { ...periodOf(call), index: call.path.index });
    return call.parameters.terms
      ? tabled(call, `${answer.index}-terms`, answer, TERM_COLUMNS, answer.terms)
      : tabled(call, `${answer.index}-attribution`, answer, ATTRIBUTION_COLUMNS, answer.rows);
  }

  @Route('GET', 'v1/report', {
    summary: "A period's report as its tables, or one of them as CSV",
    required: PERIOD,
    parameters: ['table', ...TABLE],
    answer: 'PeriodReport',
  })
  async report(@Called() call: Call): Promise<unknown> {
    const { table: name } = call.parameters;
    if (name === undefined && wantsCsv(call))
      throw new Refusal('usage', 'CSV holds one table. Name it in the parameter table, such as table=judgements.');
    const report = await this.background.run('report', periodOf(call));
    if (name === undefined) return report;
    const table = reportTable(report, name);
    if (!wantsCsv(call)) return { ...report, tables: [table] };
    download(call, 'text/csv', `report-${table.name}.csv`);
    return reportCsv(report, name);
  }

  @Route('GET', 'v1/report.html', {
    summary: "A period's report as one printable page",
    required: PERIOD,
    parameters: AS_OF,
    answer: 'text/html',
  })
  async reportPage(@Called() call: Call): Promise<string> {
    const query = periodOf(call);
    const { position, html } = await this.background.run('reportPage', query);
    // As a download, since the server's own policy forbids the style that the page carries with it.
    download(call, 'text/html', `report-${query.from}-to-${query.to}-at-${position}.html`);
    return html;
  }
}
