import { Controller, Inject } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { BOOLEAN, DATE, listOf, NAME, POSITIVE } from '#events';
import { type IndexLedger, Refusal, TABLE_KINDS, TABLE_OPTION_HELP, tableOptionsOf } from '#operations';
import { Background } from '../background/background';
import { bytesOf, jsonBytesOf, objectOf, writeOptionsOf } from '../http/bodies';
import { type Call, Called, Route } from '../http/route';
import type { Schemas } from '../schemas';
import { LEDGER } from '../settings';

const FEEDING = { writes: true, roles: ['feeder', 'operator'] } as const;
const OPERATING = { writes: true, roles: ['operator'] } as const;

/** Without keys nothing is stored, so nothing needs guarding. */
const isOperator = ({ key }: Call): boolean => key?.roles.includes('operator') ?? true;

@ApiTags('Feeding')
@Controller()
export class FeedingController {
  constructor(
    @Inject(LEDGER) private readonly ledger: IndexLedger,
    private readonly background: Background,
  ) {}

  @Route('POST', 'v1/facts', {
    summary: 'Append facts, all or none',
    ...FEEDING,
    parameters: ['dryRun', 'expectPosition'],
    body: 'Facts',
    answer: 'Imported',
  })
  facts(@Called() call: Call): Promise<unknown> {
    return this.background.run('feed', {
      bytes: jsonBytesOf(call),
      dryRun: call.parameters.dryRun,
      isOperator: isOperator(call),
      ...writeOptionsOf(call),
    });
  }

  @Route('POST', 'v1/imports', {
    summary: 'Upload a file of facts, or a table, or preview it',
    ...FEEDING,
    required: ['name'],
    parameters: [...TABLE_OPTION_HELP.map(({ option }) => option), 'dryRun', 'expectPosition'],
    body: 'file',
    answer: 'Uploaded',
  })
  upload(@Called() call: Call): Promise<unknown> {
    const { name = '', dryRun } = call.parameters;
    if (!NAME.accepts(name)) throw new Refusal('usage', `The parameter name takes ${NAME.expected}.`);
    const table = tableOptionsOf(call.parameters);
    return this.background.run('upload', {
      name,
      bytes: bytesOf(call.request),
      table,
      dryRun,
      isOperator: isOperator(call),
      ...writeOptionsOf(call),
    });
  }

  @Route('GET', 'v1/import-options', {
    summary: 'The kinds of table, and the options for reading them',
    answer: 'ImportOptions',
  })
  importOptions(): Schemas['ImportOptions'] {
    return { kinds: TABLE_KINDS, options: TABLE_OPTION_HELP.filter(({ option }) => option !== 'as') };
  }

  @Route('POST', 'v1/definitions', {
    summary: "Define the rule books' indices",
    ...OPERATING,
    parameters: ['expectPosition'],
    body: 'DefineBody',
    answer: 'Defined',
  })
  define(@Called() call: Call): Promise<unknown> {
    const body = objectOf<Schemas['DefineBody']>(call, {
      presets: listOf(NAME),
      'baseDate?': DATE,
      'baseValue?': POSITIVE,
      'calculated?': listOf(NAME),
    });
    return this.ledger.define({ ...body, ...writeOptionsOf(call) });
  }

  @Route('POST', 'v1/close', {
    summary: 'Close every open trading day up to a date',
    ...OPERATING,
    parameters: ['dryRun', 'expectPosition'],
    body: 'CloseBody',
    answer: 'Closed',
  })
  close(@Called() call: Call): Promise<unknown> {
    const body = objectOf<Schemas['CloseBody']>(call, { through: DATE, 'allowNoPrices?': BOOLEAN });
    return this.background.run('close', { ...body, dryRun: call.parameters.dryRun, ...writeOptionsOf(call) });
  }
}
