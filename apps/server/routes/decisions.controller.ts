import { Controller, Inject } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { BOOLEAN, POSITIVE, TEXT, wholeNumber } from '#events';
import { type IndexLedger, STANDARD_CONTROLS, TYPES_NEEDING_APPROVAL } from '#operations';
import { Background } from '../background/background';
import { FACTS, objectOf, writeOptionsOf } from '../http/bodies';
import { type Call, Called, Route } from '../http/route';
import type { Schemas } from '../schemas';
import { LEDGER } from '../settings';

const SUBMITTING = { writes: true, roles: ['operator'], parameters: ['expectPosition'], answer: 'Submitted' } as const;

const decisionOf = (call: Call): Schemas['DecisionBody'] =>
  objectOf(call, { facts: FACTS, 'reason?': TEXT, 'propose?': BOOLEAN });

@ApiTags('Decisions')
@Controller()
export class DecisionsController {
  constructor(
    @Inject(LEDGER) private readonly ledger: IndexLedger,
    private readonly background: Background,
  ) {}

  @Route('POST', 'v1/decisions/preview', {
    summary: 'What some facts would do to every index, on the latest prices; nothing is stored',
    roles: ['operator', 'approver'],
    body: 'DecisionBody',
    answer: 'DecisionPreview',
  })
  previewDecision(@Called() call: Call): Promise<unknown> {
    return this.background.run('previewDecision', decisionOf(call));
  }

  @Route('POST', 'v1/decisions', {
    summary: 'Store facts other than market data, or propose them if they need a second key',
    ...SUBMITTING,
    body: 'DecisionBody',
  })
  submit(@Called() call: Call): Promise<unknown> {
    return this.background.run('submitDecision', { ...decisionOf(call), ...writeOptionsOf(call) });
  }

  @Route('GET', 'v1/controls', { summary: 'The controls in force', parameters: ['knownAt'], answer: 'ControlsAnswer' })
  async controls(@Called() { parameters }: Call): Promise<Schemas['ControlsAnswer']> {
    const answer = await this.ledger.controls(parameters);
    const needApproval = answer.controls?.fourEyes ? TYPES_NEEDING_APPROVAL : [];
    return { ...answer, standard: STANDARD_CONTROLS, needApproval };
  }

  @Route('POST', 'v1/controls', {
    summary: 'Replace all the controls, or under four eyes propose that',
    ...SUBMITTING,
    body: 'ControlsBody',
  })
  setControls(@Called() call: Call): Promise<unknown> {
    const { standard, ...given } = objectOf<Schemas['ControlsBody']>(call, {
      reason: TEXT,
      'standard?': BOOLEAN,
      'maxMovePercent?': POSITIVE,
      'staleAfterSeconds?': wholeNumber(1, 86_400),
      'waitForCloses?': BOOLEAN,
      'fourEyes?': BOOLEAN,
    });
    const facts = [{ type: 'ControlsSet', ...(standard && STANDARD_CONTROLS), ...given }];
    return this.background.run('submitDecision', { facts, ...writeOptionsOf(call) });
  }
}
