import { Controller } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { BOOLEAN, DATE, DECIMAL_NUMBER, isObject, listOf, NAME, POSITIVE, type Rule, TEXT } from '#events';
import { UPCOMING_COLUMNS } from '#operations';
import { Background } from '../background/background';
import { objectOf, writeOptionsOf } from '../http/bodies';
import { tabled } from '../http/lists';
import { type Call, Called, Route } from '../http/route';
import type { Schemas } from '../schemas';

const OPERATING = { writes: true, roles: ['operator'], parameters: ['dryRun', 'expectPosition'] } as const;

const byPreset = ({ accepts, expected }: Rule): Rule => ({
  expected: `an object that gives for each preset ${expected}`,
  accepts: (value) => isObject(value) && Object.values(value).every(accepts),
});

/** The definition that they go into checks each of them. */
const HOLDINGS: Rule = {
  expected: 'a list of objects, each with instrument and shares',
  accepts: (value) => Array.isArray(value) && value.every(isObject),
};

@ApiTags('Running the day')
@Controller()
export class DeskController {
  constructor(private readonly background: Background) {}

  @Route('GET', 'v1/upcoming', {
    summary: 'The coming actions, dividends, reviews and rolls, with their expected effect on each divisor',
    parameters: ['to', 'index', 'knownAt', 'format'],
    answer: 'Upcoming',
  })
  async upcoming(@Called() call: Call): Promise<unknown> {
    const { to, index, knownAt } = call.parameters;
    const upcoming = await this.background.run('upcoming', { to, index, knownAt });
    return tabled(call, 'upcoming', upcoming, UPCOMING_COLUMNS, upcoming.rows);
  }

  @Route('POST', 'v1/definitions', {
    summary: "Define the rule books' indices",
    ...OPERATING,
    body: 'DefineBody',
    answer: 'Defined',
  })
  define(@Called() call: Call): Promise<unknown> {
    const body = objectOf<Schemas['DefineBody']>(call, {
      presets: listOf(NAME),
      'baseDate?': DATE,
      'earliest?': DATE,
      'baseValue?': DECIMAL_NUMBER,
      'calculated?': listOf(NAME),
      'baseDivisor?': POSITIVE,
      'levels?': byPreset(DECIMAL_NUMBER),
      'divisors?': byPreset(POSITIVE),
      'shares?': HOLDINGS,
    });
    return this.background.run('define', { ...body, dryRun: call.parameters.dryRun, ...writeOptionsOf(call) });
  }

  @Route('POST', 'v1/close', {
    summary: 'Close every open trading day up to a date',
    ...OPERATING,
    body: 'CloseBody',
    answer: 'Closed',
  })
  close(@Called() call: Call): Promise<unknown> {
    const body = objectOf<Schemas['CloseBody']>(call, {
      through: DATE,
      'allowNoPrices?': BOOLEAN,
      'defer?': listOf(NAME),
      'reason?': TEXT,
    });
    return this.background.run('close', { ...body, dryRun: call.parameters.dryRun, ...writeOptionsOf(call) });
  }
}
