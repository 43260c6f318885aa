import { Controller } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { TABLE_KINDS, TABLE_OPTION_HELP } from '#operations';
import { READERS, senderOf } from '../access/roles';
import { Background } from '../background/background';
import { jsonBytesOf, uploadOf, writeOptionsOf } from '../http/bodies';
import { TABLE_PARAMETERS } from '../http/parameters';
import { type Call, Called, Route } from '../http/route';
import type { Schemas } from '../schemas';

const FEEDING = { writes: true, roles: ['market-data', 'feeder', 'operator'] } as const;

@ApiTags('Feeding')
@Controller()
export class FeedingController {
  constructor(private readonly background: Background) {}

  @Route('POST', 'v1/facts', {
    summary: 'Append facts: all or none, or with partial the good ones',
    ...FEEDING,
    parameters: ['partial', 'dryRun', 'expectPosition'],
    body: 'Facts',
    answer: 'Fed',
  })
  facts(@Called() call: Call): Promise<unknown> {
    return this.background.run('feed', {
      bytes: jsonBytesOf(call),
      dryRun: call.parameters.dryRun,
      partial: call.parameters.partial,
      sender: senderOf(call),
      ...writeOptionsOf(call),
    });
  }

  @Route('POST', 'v1/imports', {
    summary: 'Upload a file of facts, or a table, or preview it',
    ...FEEDING,
    required: ['name'],
    parameters: [...TABLE_PARAMETERS, 'partial', 'dryRun', 'expectPosition'],
    body: 'file',
    answer: 'Uploaded',
  })
  upload(@Called() call: Call): Promise<unknown> {
    return this.background.run('upload', {
      ...uploadOf(call),
      dryRun: call.parameters.dryRun,
      partial: call.parameters.partial,
      sender: senderOf(call),
      ...writeOptionsOf(call),
    });
  }

  @Route('GET', 'v1/import-options', {
    summary: 'The kinds of table, and the options for reading them',
    roles: [...READERS, 'market-data'],
    answer: 'ImportOptions',
  })
  importOptions(): Schemas['ImportOptions'] {
    return { kinds: TABLE_KINDS, options: TABLE_OPTION_HELP.filter(({ option }) => option !== 'as') };
  }
}
