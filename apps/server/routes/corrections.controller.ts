import { Controller, Inject } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { NAME, oneOf, type Rule, TEXT } from '#events';
import { CORRECTION_COLUMNS, EFFECT_COLUMNS, effectRows, fields, type IndexLedger, type Proposal } from '#operations';
import { Background } from '../background/background';
import { objectOf, writeOptionsOf } from '../http/bodies';
import { checkCount } from '../http/json';
import { listed, tabled } from '../http/lists';
import { type Call, Called, LIST, Route, TABLE } from '../http/route';
import type { Schemas } from '../schemas';
import { HTTP_LIMITS, LEDGER } from '../settings';

const FACTS: Rule = { expected: 'a list of facts, as for `correct`', accepts: Array.isArray };
const PROPOSAL_COLUMNS = fields<Proposal>(
  'id',
  'status',
  'proposedBy',
  'proposedAt',
  'treatment',
  'reason',
  'decidedBy',
  'decidedAt',
  'decisionReason',
  'correction',
  'event',
);
const DECIDING = { writes: true, roles: ['approver'], parameters: ['expectPosition'] } as const;

function correctionOf(call: Call): Schemas['CorrectionBody'] {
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

  @Route('GET', 'v1/proposals', {
    summary: 'The corrections that were proposed, and what became of them',
    parameters: LIST,
    answer: 'ProposalPage',
  })
  proposals(@Called() call: Call): Promise<unknown> {
    return listed(call, {
      name: 'proposals',
      columns: PROPOSAL_COLUMNS,
      fetch: (asOf) => this.ledger.proposals.list(asOf),
    });
  }

  @Route('POST', 'v1/proposals', {
    summary: 'Propose a correction',
    writes: true,
    roles: ['operator'],
    parameters: ['expectPosition'],
    body: 'CorrectionBody',
    answer: 'Proposed',
  })
  propose(@Called() call: Call): Promise<unknown> {
    return this.background.run('propose', { ...correctionOf(call), ...writeOptionsOf(call) });
  }

  @Route('POST', 'v1/proposals/:id/approve', {
    summary: "Approve another key's proposal, if its effect is still the one previewed",
    ...DECIDING,
    answer: 'Corrected',
  })
  approve(@Called() call: Call): Promise<unknown> {
    return this.background.run('approve', { id: call.path.id, ...writeOptionsOf(call) });
  }

  @Route('POST', 'v1/proposals/:id/reject', {
    summary: "Reject another key's proposal",
    ...DECIDING,
    body: 'RejectionBody',
    answer: 'Rejected',
  })
  reject(@Called() call: Call): Promise<unknown> {
    return this.ledger.proposals.reject({
      ...objectOf<Schemas['RejectionBody']>(call, { reason: TEXT }),
      id: call.path.id,
      ...writeOptionsOf(call),
    });
  }
}
