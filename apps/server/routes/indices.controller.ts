import { Controller, Inject } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import {
  DECISION_COLUMNS,
  DIVISOR_COLUMNS,
  EXPLANATION_COLUMNS,
  explanationRows,
  fields,
  type IndexAt,
  type IndexLedger,
  LEVEL_COLUMNS,
  Refusal,
  REVIEW_COLUMNS,
  WEIGHT_COLUMNS,
} from '#operations';
import { LEVEL_READERS } from '../access/roles';
import { historyFor } from '../access/withheld';
import { Background } from '../background/background';
import { listed, tabled } from '../http/lists';
import { type Call, Called, LIST, PERIOD, Route, TABLE } from '../http/route';
import type { Schemas } from '../schemas';
import { HTTP_LIMITS, LEDGER } from '../settings';

const LAST_LEVEL_COLUMNS = fields<Schemas['Indices']['rows'][number]>(
  'index',
  'name',
  'level',
  'time',
  'status',
  'change',
  'changePercent',
);

function indexAt({ parameters: { knownAt, published, at = '' }, path: { index } }: Call): IndexAt {
  return { knownAt, published, at, index };
}

@ApiTags('Indices')
@Controller()
export class IndicesController {
  constructor(
    @Inject(LEDGER) private readonly ledger: IndexLedger,
    private readonly background: Background,
  ) {}

  @Route('GET', 'v1/indices', {
    summary: 'The indices, each with its last level',
    roles: LEVEL_READERS,
    parameters: TABLE,
    answer: 'Indices',
  })
  async indices(@Called() call: Call): Promise<unknown> {
    const { position, indices } = await this.ledger.status(call.parameters);
    const rows = indices.map(({ index, name, level, time, status, change, changePercent }) => {
      return { index, name, level, time, status, change, changePercent };
    });
    return tabled(call, 'indices', { position, rows }, LAST_LEVEL_COLUMNS, rows);
  }

  @Route('GET', 'v1/indices/:index/level', {
    summary: 'One level',
    roles: LEVEL_READERS,
    required: ['at'],
    parameters: TABLE,
    answer: 'Level',
  })
  async level(@Called() call: Call): Promise<unknown> {
    const level = await this.ledger.level(indexAt(call));
    return tabled(call, `${level.index}-level`, level, LEVEL_COLUMNS, [level]);
  }

  @Route('GET', 'v1/indices/:index/history', {
    summary: "An index's closes, or its 15 s levels",
    roles: LEVEL_READERS,
    parameters: [...PERIOD, 'intraday', ...LIST],
    answer: 'HistoryPage',
  })
  history(@Called() call: Call): Promise<unknown> {
    return this.historyOf(call, [call.path.index]);
  }

  @Route('GET', 'v1/history', {
    summary: 'The closes, or 15 s levels, of several indices',
    roles: LEVEL_READERS,
    required: ['indices'],
    parameters: [...PERIOD, 'intraday', ...LIST],
    answer: 'HistoryPage',
  })
  histories(@Called() call: Call): Promise<unknown> {
    const indices = call.parameters.indices?.split(',') ?? [];
    if (indices.length > HTTP_LIMITS.indicesPerHistory)
      throw new Refusal('usage', `Ask for ${HTTP_LIMITS.indicesPerHistory} indices at most.`);
    return this.historyOf(call, indices);
  }

  @Route('GET', 'v1/indices/:index/weights', {
    summary: 'The basket that made a level, or that a day opens with',
    required: ['at'],
    parameters: ['opening', ...TABLE],
    answer: 'Weights',
  })
  async weights(@Called() call: Call): Promise<unknown> {
    const weights = await this.ledger.weights({ ...indexAt(call), opening: call.parameters.opening });
    return tabled(call, `${weights.index}-weights`, weights, WEIGHT_COLUMNS, weights.rows);
  }

  @Route('GET', 'v1/indices/:index/explain', {
    summary: 'A level as a tree of formulas, inputs and events',
    required: ['at'],
    parameters: TABLE,
    answer: 'Explained',
  })
  async explain(@Called() call: Call): Promise<unknown> {
    const explained = await this.ledger.explain(indexAt(call));
    return tabled(
      call,
      `${explained.index}-explanation`,
      explained,
      EXPLANATION_COLUMNS,
      explanationRows(explained.tree),
    );
  }

  @Route('GET', 'v1/indices/:index/divisor', {
    summary: 'Each step that changed the divisor, and why',
    parameters: [...PERIOD, ...LIST],
    answer: 'DivisorPage',
  })
  divisor(@Called() call: Call): Promise<unknown> {
    const [{ index }, { from, to }] = [call.path, call.parameters];
    return listed(call, {
      name: `${index}-divisor`,
      columns: DIVISOR_COLUMNS,
      fetch: (asOf) => this.ledger.divisor({ ...asOf, index, from, to }),
    });
  }

  @Route('GET', 'v1/indices/:index/decisions', {
    summary: "An index's reviews, rollovers and VaR weights",
    parameters: [...PERIOD, ...LIST],
    answer: 'DecisionPage',
  })
  decisions(@Called() call: Call): Promise<unknown> {
    const [{ index }, { from, to }] = [call.path, call.parameters];
    return listed(call, {
      name: `${index}-decisions`,
      columns: DECISION_COLUMNS,
      fetch: (asOf) => this.ledger.decisions({ ...asOf, index, from, to }),
    });
  }

  @Route('GET', 'v1/indices/:index/review', {
    summary: "A month's performance review",
    parameters: ['month', 'proForma', ...TABLE],
    answer: 'ReviewReport',
  })
  async review(@Called() call: Call): Promise<unknown> {
    const { knownAt, published, month, proForma } = call.parameters;
    const report = await this.ledger.review({ knownAt, published, month, proForma, index: call.path.index });
    return tabled(call, `${report.index}-review-${report.month}`, report, REVIEW_COLUMNS, report.rows);
  }

  private historyOf(call: Call, indices: readonly string[]): Promise<unknown> {
    const { from, to, intraday } = call.parameters;
    return listed(call, {
      name: `${indices.slice(0, 4).join('-')}-history`,
      columns: LEVEL_COLUMNS,
      placeOf: ({ time }) => time.slice(0, 10),
      fetch: async (asOf, resumed, enoughRows) => {
        const query = { ...asOf, indices, from: resumed ?? from, to, intraday, enoughRows };
        return historyFor(call, await (intraday ? this.background.run('history', query) : this.ledger.history(query)));
      },
    });
  }
}
