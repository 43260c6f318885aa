import {
  type Constituent,
  cutShort,
  END,
  type Day,
  type Fact,
  type FactOf,
  type Problem,
  quoted,
  shiftMonth,
  suggestion,
} from '#events';
import { type Definition, kindOf, levelsNeededBy, UNIVERSE_KINDS } from '#methodology';
import type { Knowledge } from '#projections';

/** Marks a name that the ledger does not know, which a dry run only warns of. */
export interface ReferenceProblem extends Problem {
  readonly isUnknownName?: true;
}

/** Checks what a fact says of other facts: that they exist, and are of the right sort. */
export class References {
  private readonly dividendOwners = new Map<string, string>();

  /** `knowledge` holds the new facts too, since they may refer to each other. */
  constructor(private readonly knowledge: Knowledge) {}

  problems(fact: Fact): ReferenceProblem[] {
    if (fact.type === 'PriceAccepted' && this.isQuoted(fact.instrument)) return [];
    const instruments = fact.type === 'InstrumentListed' ? [] : (['instrument', 'child', 'acquirer'] as const);
    const names = fact as Partial<Record<(typeof instruments)[number], string>>;
    const lists = fact as Partial<Record<'constituents' | 'baseConstituents', readonly Constituent[]>>;
    const unlisted = [
      ...instruments.flatMap((field) => this.unlisted(field, names[field])),
      ...(['constituents', 'baseConstituents'] as const).flatMap((list) =>
        (lists[list] ?? []).flatMap(({ instrument }, place) =>
          this.unlisted(`${list}[${place}].instrument`, instrument),
        ),
      ),
    ];
    if (fact.type === 'IndexDefined') return [...unlisted, ...this.definitionProblems(fact)];
    if (fact.type === 'DividendAnnounced') return [...unlisted, ...this.dividendProblems(fact)];
    if (!('index' in fact)) return unlisted;
    const definition = this.knowledge.definition(fact.index);
    return [
      ...unlisted,
      ...(definition ? this.indexProblems(fact, definition) : [this.undefinedIndex('index', fact.index)]),
    ];
  }

  /** Besides a share's, the level of an observed index and the price of a future can be suspect. */
  private isQuoted(name: string): boolean {
    return this.knowledge.definitions.some(
      ({ fact }) => (fact.kind === 'observed' && fact.index === name) || ('product' in fact && fact.product === name),
    );
  }

  private lastDayOf(index: string): Day {
    const { facts, calendar } = this.knowledge;
    const [end] = facts.all('discontinuation', index);
    return end ? calendar.onOrAfter(end.day) : END;
  }

  /** Products settle on each index, so none ends merely because another does. */
  private endProblems({ index, afterCloseOf }: FactOf<'IndexDiscontinued'>, baseDate: Day): Problem[] {
    if (afterCloseOf < baseDate)
      return [
        { field: 'afterCloseOf', message: `${index} starts on ${baseDate}.`, remedy: 'Give that day or a later one.' },
      ];
    const outliving = this.knowledge.definitions
      .map(({ fact }) => fact)
      .filter((other) => levelsNeededBy(other).includes(index) && this.lastDayOf(other.index) > this.lastDayOf(index))
      .map((other) => other.index);
    if (outliving.length === 0) return [];
    return [
      {
        field: 'index',
        message: `${outliving.join(', ')} cannot be calculated without ${index}.`,
        remedy: 'Discontinue each of them too, after the same close or an earlier one.',
      },
    ];
  }

  private unlisted(field: string, instrument: string | undefined): ReferenceProblem[] {
    const { facts } = this.knowledge;
    if (instrument === undefined || facts.all('listing', instrument).length > 0) return [];
    const near = suggestion(
      instrument,
      facts.every('listing').map(({ fact }) => fact.instrument),
    );
    return [
      {
        field,
        message: `The instrument ${quoted(instrument)} is not listed.`,
        remedy: `${near}List it with an InstrumentListed fact.`,
        isUnknownName: true,
      },
    ];
  }

  private undefinedIndex(field: string, index: string): ReferenceProblem {
    const near = suggestion(
      index,
      this.knowledge.definitions.map(({ fact }) => fact.index),
    );
    return {
      field,
      message: `The index ${quoted(index)} is not defined.`,
      remedy: `${near}Define it with an IndexDefined fact, or with \`define\`.`,
      isUnknownName: true,
    };
  }

  private dividendProblems({ dividend }: FactOf<'DividendAnnounced'>): Problem[] {
    if (this.dividendOwners.size === 0) {
      for (const { fact } of this.knowledge.facts.every('dividend')) {
        const owner = this.dividendOwners.get(fact.dividend) ?? fact.instrument;
        this.dividendOwners.set(fact.dividend, owner === fact.instrument ? owner : '');
      }
    }
    if (this.dividendOwners.get(dividend) !== '') return [];
    return [
      {
        field: 'dividend',
        message: `The key ${quoted(dividend)} is used for more than one instrument.`,
        remedy: 'Give each dividend a key of its own.',
      },
    ];
  }

  private definitionProblems(fact: FactOf<'IndexDefined'>): ReferenceProblem[] {
    const { calendar } = this.knowledge;
    const problems: ReferenceProblem[] = [];
    if (!calendar.isOpen(fact.baseDate)) {
      problems.push({
        field: 'baseDate',
        message: `${fact.baseDate} is not a trading day.`,
        remedy: `Use ${calendar.previous(fact.baseDate)} or ${calendar.next(fact.baseDate)}.`,
      });
    }
    for (const { field, index, kinds, needsLevels = true } of kindOf(fact).dependencies(fact)) {
      const other = this.knowledge.definition(index)?.fact;
      const cycle = this.pathTo(fact.index, index, new Set());
      if (other === undefined) problems.push(this.undefinedIndex(field, index));
      else if (cycle)
        problems.push({
          field,
          message: `${fact.index} would depend on itself: ${[fact.index, ...cycle].join(' → ')}.`,
          remedy: 'Break the cycle.',
        });
      else if (kinds && !kinds.includes(other.kind)) {
        problems.push({
          field,
          message: `${index} is of the kind ${other.kind}.`,
          remedy: `Name an index of the kind ${kinds.join(' or ')}.`,
        });
      } else if (needsLevels && other.baseDate > fact.baseDate) {
        problems.push({
          field: 'baseDate',
          message: `${fact.index} would start before ${index}, which it depends on.`,
          remedy: `Start it on ${other.baseDate} or later.`,
        });
      } else if (needsLevels && this.lastDayOf(index) < this.lastDayOf(fact.index)) {
        problems.push({
          field,
          message: `${index} is discontinued after the close of ${this.lastDayOf(index)}.`,
          remedy: `Name another index, or discontinue ${fact.index} by then too.`,
        });
      }
    }
    return problems;
  }

  private pathTo(target: string, from: string, visited: Set<string>): string[] | undefined {
    if (from === target) return [target];
    const fact = visited.has(from) ? undefined : this.knowledge.definition(from)?.fact;
    visited.add(from);
    for (const { index } of fact ? kindOf(fact).dependencies(fact) : []) {
      const path = this.pathTo(target, index, visited);
      if (path) return [from, ...path];
    }
    return undefined;
  }

  private indexProblems(fact: Fact, { fact: definition }: Definition): Problem[] {
    const { index, kind } = definition;
    const needs = (...kinds: readonly string[]): Problem[] =>
      kinds.includes(kind)
        ? []
        : [
            {
              field: 'index',
              message: `${index} is of the kind ${kind}, to which ${fact.type} does not apply.`,
              remedy: `Name an index of the kind ${kinds.join(' or ')}.`,
            },
          ];
    switch (fact.type) {
      case 'IndexLevelObserved':
      case 'DividendPointsAnnounced':
        return needs('observed');
      case 'ReviewOverridden':
        return needs('performance');
      case 'RolloverOverridden':
        return [...needs('ext'), ...this.rollProblems(fact.month, fact.rollOn)];
      case 'IndexRebased':
        return kindOf(definition).cannotRebase
          ? [
              {
                field: 'index',
                message: `An index of the kind ${kind} cannot be rebased.`,
                remedy: 'Name another index.',
              },
            ]
          : [];
      case 'IndexDiscontinued':
        return this.endProblems(fact, definition.baseDate);
      case 'IndexAmended':
        return amendmentProblems(fact, definition);
      case 'CompositionSet': {
        const place = kind === 'market-cap' ? fact.constituents.findIndex(({ shares }) => shares === undefined) : -1;
        const missing = {
          field: `constituents[${place}].shares`,
          message: 'It is missing.',
          remedy: `${index} is a market-cap basket: give each constituent its shares.`,
        };
        return place < 0 ? needs(...UNIVERSE_KINDS) : [missing];
      }
      default:
        return [];
    }
  }

  private rollProblems(month: string, rollOn: Day): Problem[] {
    const { calendar } = this.knowledge;
    const [first, last] = [
      calendar.next(calendar.expiry(shiftMonth(month, -1))),
      calendar.next(calendar.expiry(month)),
    ];
    if (rollOn >= first && rollOn <= last) return [];
    return [
      {
        field: 'rollOn',
        message: `The ${month} contract cannot be left on ${rollOn}.`,
        remedy: `Give a day from ${first} to ${last}.`,
      },
    ];
  }
}

function amendmentProblems({ parameters }: FactOf<'IndexAmended'>, definition: FactOf<'IndexDefined'>): Problem[] {
  const { amendable = [], parameters: rules } = kindOf(definition);
  return Object.entries(parameters).flatMap(([name, value]) => {
    const rule = amendable.includes(name) ? rules[name]?.rule : undefined;
    const field = `parameters.${cutShort(name, 60)}`;
    if (rule)
      return rule.accepts(value)
        ? []
        : { field, message: `${quoted(value)} is not valid.`, remedy: `Write ${rule.expected}.` };
    const remedy =
      amendable.length > 0
        ? `Amend ${amendable.join(', ')}; or correct the definition.`
        : 'Correct its definition instead.';
    return { field, message: `It cannot be amended for the kind ${definition.kind}.`, remedy };
  });
}

/** The ledger gives these ids to its own events. */
export function reservedIdProblems(id: string | undefined): Problem[] {
  const isReserved = id !== undefined && /^(correction-\d|proposal-\d|request-[0-9a-f]{32}$)/.test(id);
  return isReserved
    ? [
        {
          field: 'id',
          message: `${quoted(id)} has the form of the ledger's own ids.`,
          remedy: 'Choose another id, or leave it out.',
        },
      ]
    : [];
}
