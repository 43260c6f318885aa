import { Controller, Inject } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { NAME } from '#events';
import { RECONCILE_OPTIONS, reconciliationColumns, type ReconcileRequest, Refusal } from '#operations';
import { Background } from '../background/background';
import { bytesOf } from '../http/bodies';
import { tabled } from '../http/lists';
import { AS_OF, type Call, Called, PERIOD, Route, TABLE } from '../http/route';
import { type ServerSettings, SETTINGS } from '../settings';

/** None of these routes stores anything. */
@ApiTags('Evidence')
@Controller()
export class EvidenceController {
  constructor(
    @Inject(SETTINGS) private readonly settings: ServerSettings,
    private readonly background: Background,
  ) {}

  @Route('POST', 'v1/indices/:index/reconciliations', {
    summary: "Compare an index with someone else's levels or weights",
    required: ['name'],
    parameters: ['compare', 'tolerance', ...PERIOD, ...RECONCILE_OPTIONS, ...TABLE],
    body: 'file',
    answer: 'Reconciliation',
  })
  async reconcile(@Called() call: Call): Promise<unknown> {
    const { name = '', compare, tolerance, from, to, knownAt, published } = call.parameters;
    const { index } = call.path;
    if (!NAME.accepts(name)) throw new Refusal('usage', `The parameter name takes ${NAME.expected}.`);
    const result = await this.background.run('reconcile', {
      ...{ index, name, tolerance, from, to, knownAt, published },
      compare: compare as ReconcileRequest['compare'],
      table: call.parameters,
      bytes: bytesOf(call.request),
    });
    return tabled(call, `${index}-reconciliation`, result, reconciliationColumns(result), result.rows);
  }

  @Route('GET', 'v1/indices/:index/evidence', {
    summary: "Evidence of one level, signed with the server's key",
    required: ['at'],
    parameters: AS_OF,
    answer: 'Evidence',
  })
  async prove(@Called() { path: { index }, parameters, reply }: Call): Promise<string> {
    const { at = '', knownAt, published } = parameters;
    const text = await this.background.run('prove', { index, at, knownAt, published, privateKey: this.privateKey });
    const name = `${index}-${at}`.replace(/[^\w.-]/g, '_');
    void reply.type('application/json').header('content-disposition', `attachment; filename="${name}.evidence.json"`);
    return text;
  }

  @Route('POST', 'v1/evidence/checks', {
    summary: "Check an evidence file against the server's key",
    body: 'file',
    answer: 'EvidenceCheck',
  })
  check(@Called() { request }: Call): Promise<unknown> {
    return this.background.run('checkEvidence', { bytes: bytesOf(request), privateKey: this.privateKey });
  }

  @Route('GET', 'v1/consistency', {
    summary: 'Two checkpoints, and the proof that the later only adds to the earlier',
    required: ['since'],
    parameters: ['knownAt'],
    answer: 'ConsistencyProof',
  })
  consistency(@Called() { parameters: { since = '', knownAt } }: Call): Promise<unknown> {
    return this.background.run('consistency', { since, knownAt, privateKey: this.privateKey });
  }

  private get privateKey(): string {
    const { signingKey } = this.settings;
    if (signingKey !== undefined) return signingKey;
    throw new Refusal('conflict', 'This server has no signing key. An administrator can start it with one.');
  }
}
