import { Controller } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { ATTRIBUTION_COLUMNS, TERM_COLUMNS } from '#operations';
import { Background } from '../background/background';
import { tabled } from '../http/lists';
import { type Call, Called, PERIOD, Route, TABLE } from '../http/route';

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
    const { knownAt, published, from = '', to = '', terms } = call.parameters;
    const answer = await this.background.run('attribute', { knownAt, published, from, to, index: call.path.index });
    return terms
      ? tabled(call, `${answer.index}-terms`, answer, TERM_COLUMNS, answer.terms)
      : tabled(call, `${answer.index}-attribution`, answer, ATTRIBUTION_COLUMNS, answer.rows);
  }
}
