import { Controller, Inject } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { NAME, oneOf, TEXT } from '#events';
import { CORRECTION_COLUMNS, EFFECT_COLUMNS, effectRows, type IndexLedger } from '#operations';
import { Background } from '../background/background';
import { FACTS, objectOf } from '../http/bodies';
import { checkCount } from '../http/json';
import { listed, tabled } from '../http/lists';
import { type Call, Called, LIST, Route, TABLE } from '../http/route';
import type { Schemas } from '../schemas';
import { HTTP_LIMITS, LEDGER } from '../settings';

export function correctionOf(call: Call): Schemas['CorrectionBody'] {
  const body = objectOf<Schemas['CorrectionBody']>(call, {
    treatment: oneOf('restate', 'forward'),
    reason: TEXT,
    facts: FACTS,
    'digest?': NAME,
  });
  checkCount(body.facts, HTTP_LIMITS.factsPerProposal);
  return body;
}

/** There is no route that corrects at once: over HTTP it takes two keys. */
@ApiTags('Corrections')
@Controller()
export class CorrectionsController {
  constructor(
    @Inject(LEDGER) private readonly ledger: IndexLedger,
    private readonly background: Background,
  ) {}

  @Route('GET', 'v1/corrections', {
    summary: 'The corrections that were made',
    parameters: LIST,
    answer: 'CorrectionPage',
  })
  corrections(@Called() call: Call): Promise<unknown> {
    return listed(call, {
      name: 'corrections',
      columns: CORRECTION_COLUMNS,
      fetch: (asOf) => this.ledger.corrections(asOf),
    });
  }

  @Route('GET', 'v1/corrections/:id', {
    summary: 'The restatement notice of one correction',
    parameters: TABLE,
    answer: 'Notice',
  })
  async notice(@Called() call: Call): Promise<unknown> {
    const notice = await this.ledger.notice({ ...call.parameters, id: call.path.id });
    return tabled(call, notice.id, notice, EFFECT_COLUMNS, effectRows(notice.booking?.effects ?? notice.effects));
  }

  @Route('POST', 'v1/corrections/preview', {
    summary: "A correction's effect on every index; nothing is stored",
    roles: ['operator', 'approver'],
    parameters: ['format'],
    body: 'CorrectionBody',
    answer: 'Corrected',
  })
  async preview(@Called() call: Call): Promise<unknown> {
    const preview = await this.background.run('preview', { ...correctionOf(call), source: 'proposal' });
    return tabled(call, 'preview', preview, EFFECT_COLUMNS, effectRows(preview.effects));
  }
}
