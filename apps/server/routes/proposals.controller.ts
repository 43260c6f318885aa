import { Controller, Inject } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { TEXT } from '#events';
import { fields, type IndexLedger, type Proposal } from '#operations';
import { Background } from '../background/background';
import { bytesOf, objectOf, uploadOf, writeOptionsOf } from '../http/bodies';
import { listed } from '../http/lists';
import { TABLE_PARAMETERS } from '../http/parameters';
import { type Call, Called, LIST, Route } from '../http/route';
import type { Schemas } from '../schemas';
import { LEDGER } from '../settings';
import { correctionOf } from './corrections.controller';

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
  'kind',
);
const PROPOSING = { writes: true, roles: ['operator'], parameters: ['expectPosition'] } as const;
const JUDGING = { ...PROPOSING, roles: ['approver'] } as const;

@ApiTags('Proposals')
@Controller()
export class ProposalsController {
  constructor(
    @Inject(LEDGER) private readonly ledger: IndexLedger,
    private readonly background: Background,
  ) {}

  @Route('GET', 'v1/proposals', {
    summary: 'The corrections and decisions that were proposed, and what became of them',
    parameters: ['status', ...LIST],
    answer: 'ProposalPage',
  })
  proposals(@Called() call: Call): Promise<unknown> {
    return listed(call, {
      name: 'proposals',
      columns: PROPOSAL_COLUMNS,
      fetch: (asOf) => this.ledger.proposals.list({ ...asOf, status: call.parameters.status }),
    });
  }

  @Route('GET', 'v1/proposals/:id', { summary: 'One proposal', parameters: ['knownAt'], answer: 'ProposalAnswer' })
  proposal(@Called() { parameters, path: { id } }: Call): Promise<unknown> {
    return this.ledger.proposals.get({ ...parameters, id });
  }

  @Route('GET', 'v1/proposals/:id/preview', {
    summary: 'What a proposed decision would do now, or would have done when it was decided',
    answer: 'DecisionPreview',
  })
  previewProposal(@Called() { path: { id } }: Call): Promise<unknown> {
    return this.background.run('previewProposal', { id });
  }

  @Route('POST', 'v1/proposals', {
    summary: 'Propose a correction',
    ...PROPOSING,
    body: 'CorrectionBody',
    answer: 'Proposed',
  })
  propose(@Called() call: Call): Promise<unknown> {
    return this.background.run('propose', { ...correctionOf(call), ...writeOptionsOf(call) });
  }

  @Route('POST', 'v1/proposals/uploads', {
    summary: 'Propose the new decisions in a file, with its listings',
    ...PROPOSING,
    required: ['name'],
    parameters: ['reason', ...TABLE_PARAMETERS, 'expectPosition'],
    body: 'file',
    answer: 'Submitted',
  })
  proposeFile(@Called() call: Call): Promise<unknown> {
    const { reason } = call.parameters;
    return this.background.run('proposeFile', { ...uploadOf(call), reason, ...writeOptionsOf(call) });
  }

  @Route('POST', 'v1/proposals/:id/approve', {
    summary: "Approve another key's proposal, if it would still do what was proposed",
    ...JUDGING,
    answer: 'Approved',
  })
  async approve(@Called() call: Call): Promise<unknown> {
    const { id, kind } = await this.ledger.proposals.get({ id: call.path.id });
    return this.background.run(kind === 'decision' ? 'approveDecision' : 'approve', { id, ...writeOptionsOf(call) });
  }

  @Route('POST', 'v1/proposals/:id/reject', {
    summary: "Reject another key's proposal",
    ...JUDGING,
    body: 'RejectionBody',
    answer: 'Rejected',
  })
  reject(@Called() call: Call): Promise<unknown> {
    const { reason } = objectOf<Schemas['RejectionBody']>(call, { reason: TEXT });
    return this.ledger.proposals.reject({ id: call.path.id, reason, ...writeOptionsOf(call) });
  }

  @Route('POST', 'v1/proposals/:id/withdraw', {
    summary: 'Withdraw a proposal of your own',
    ...PROPOSING,
    body: 'WithdrawalBody',
    answer: 'Rejected',
  })
  withdraw(@Called() call: Call): Promise<unknown> {
    const body: Schemas['WithdrawalBody'] = bytesOf(call.request).length > 0 ? objectOf(call, { 'reason?': TEXT }) : {};
    return this.ledger.proposals.withdraw({ id: call.path.id, ...body, ...writeOptionsOf(call) });
  }
}
