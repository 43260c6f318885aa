import { addDays, compareText, type Constituent, type Day, plainDecimal, quoted } from '#events';
import { isZero, shifted, sizeOf } from '../cells/numbers';
import { dictionary } from '../cells/text';
import type { Row } from '../grids/grid';
import type { Job, KindReader } from '../job';
import { type Column, holdsDates, holdsNumbers } from '../layout/column';
import { namingColumns, subjectOf } from '../subjects/finding';
import { indexNaming } from '../subjects/indices';
import { RowFault, type Table, textIn, titleOf } from '../table';
import { Values } from '../values';
import { isProse, ListRows } from './list-rows';
import { Takeover } from './takeover';

interface Composition {
  readonly line: number;
  readonly index: string;
  readonly afterCloseOf: Day;
  readonly constituents: Constituent[];
  readonly lines: Map<string, number>;
}

const changeCalled = dictionary({
  joins: 'add added addition in inclusion included new entree entrant ajout toegevoegd opname',
  leaves: 'delete deleted deletion remove removed removal out exclusion excluded sortie sortant retrait verwijderd',
});

/** A column that is not headed as the composition's date is that only if every row has the same one. */
function dateColumnOf(table: Table, { settings }: Job): Column | undefined {
  const assigned = table.assigned('afterCloseOf') ?? table.assigned('date');
  const isTheDate = (column: Column): boolean =>
    column.content === 'dates' &&
    column.meanings.every((meaning) => meaning === 'from') &&
    (column.heading === '' || (settings.date === undefined && new Set(column.sample).size === 1));
  const headed = ['afterCloseOf', 'effective', 'date'] as const;
  const column =
    assigned ??
    table.headed(headed, holdsDates)[0] ??
    table.free.find(isTheDate) ??
    (settings.date === undefined ? table.headed(headed)[0] : undefined);
  if (column && settings.date !== undefined) throw table.refusal('It has dates of its own.', 'Leave --date out.');
  return assigned ?? table.use('date', column);
}

/** Gives each row the close after which its composition holds: from a column, else `--date`, else a title. */
function datingOf(table: Table, job: Job, dates: Column | undefined): (row: Row, values: Values) => Day {
  const { tally, known, settings } = job;
  const eveOf = (day: Day): Day =>
    known.calendar.isOpen(addDays(day, -1)) ? addDays(day, -1) : eveOf(addDays(day, -1));
  const closeOf = (sort: string, day: Day): Day => {
    if (sort === 'effective')
      tally.assume('a composition is set after the close of the trading day before its effective date.');
    else if (sort !== 'afterCloseOf') tally.assume('a composition is set after the close of its date.');
    return sort === 'effective' ? eveOf(day) : day;
  };
  const isEffective = dates?.meanings.includes('effective') || dates?.meanings.includes('from');
  const isExact = settings.assigned.has('afterCloseOf') || dates?.meanings.includes('afterCloseOf');
  const sort = isExact ? 'afterCloseOf' : isEffective ? 'effective' : 'asOf';
  // A column that says only Date may be the day of the prices, so a title that gives an effective date is held to it.
  const sorts = dates
    ? sort === 'asOf'
      ? (['afterCloseOf', 'effective'] as const)
      : []
    : (['afterCloseOf', 'effective', 'asOf'] as const);
  const title = table.titles.date(sorts, settings.order, dates ? 'none' : settings.date);
  const titled = title && (title.sort === 'effective' ? eveOf(title.day) : title.day);
  const checked = (day: Day, from: string): Day => {
    if (titled && titled !== day)
      tally.warn(
        `The title sets the composition after the close of ${titled}, but ${from} says ${day}, which is taken.`,
      );
    return day;
  };
  if (dates === undefined) {
    const day = settings.date ? checked(settings.date, '--date') : title && closeOf(title.sort, title.day);
    if (day === undefined) throw table.lacks('date', ', or give --date');
    return () => day;
  }
  return (row, values) => {
    const when = values.when(row, dates);
    if (when === undefined) throw new RowFault(dates, 'The date is missing.', 'Write it on every row.');
    return checked(closeOf(sort, when.day), quoted(titleOf(dates)));
  };
}

/** A review's announcement marks who joins and who leaves. With nobody who stays, it is not a composition. */
function changeColumnOf(table: Table): Column | undefined {
  const tells = ({ meanings, sample }: Column): boolean =>
    (meanings.length === 0 || meanings.includes('change') || meanings.includes('type')) &&
    sample.some((text) => text.length > 2 && changeCalled(text)) &&
    new Set(sample).size <= 6;
  const column = table.use('change', table.free.find(tells));
  const rows = table.layout.sample.filter(({ cells }) => cells.filter(Boolean).length > 1 || !isProse(cells.join('')));
  const isMarked = (row: Row, words: RegExp): boolean => words.test(textIn(row, column) ?? '');
  if (column && rows.every((row) => changeCalled(textIn(row, column) ?? '') && !isMarked(row, /^(in|included)$/i)))
    throw table.refusal(
      `${quoted(titleOf(column))} marks every row as joining or leaving, so this is a list of changes.`,
      'Give all the constituents, or pass over the column with --ignore.',
    );
  return column;
}

export const readCompositions: KindReader = async (table, job) => {
  const { tally } = job;
  const dates = dateColumnOf(table, job);
  const takeover = Takeover.of(table, job);
  const naming = indexNaming(job);
  const isOfIndices = ({ sample, meanings }: Column): boolean =>
    meanings.length === 0 && sample.length > 0 && sample.every((text) => naming.recognise(text));
  const indices =
    table.column('index', ['index'], ({ content }) => content === 'text') ??
    table.use('index', table.free.find(isOfIndices));
  const changes = changeColumnOf(table);
  const names = namingColumns(table, job.instruments);
  if (names.length === 0) throw table.lacks('instrument');
  const closeIn = datingOf(table, job, dates);
  const indexOf = await subjectOf(table, job, naming, indices ? [indices] : []);
  const list = new ListRows(table, job, names);
  const instrumentOf = await subjectOf(table, job, job.instruments, names);
  const shares = table.column('shares', ['shares', 'holding'], holdsNumbers) ?? table.column('shares', ['shares']);
  const freeFloats = table.column('freeFloat', ['freeFloat']);
  const cappings = table.column('capping', ['capping']);
  if (shares === undefined && takeover) throw table.lacks('shares');
  if (shares === undefined)
    tally.assume('with no column of shares, the index is an observed one (else give --columns shares=NAME).');
  const values = await Values.of(table, job, {
    dates: [dates],
    numbers: [shares, freeFloats, cappings, takeover?.column],
  });

  const arePercentages = freeFloats?.sample.every((text) => text.endsWith('%') || sizeOf(text) > 1);
  if (freeFloats && arePercentages && !`${freeFloats.heading}${freeFloats.sample[0] ?? '%'}`.includes('%'))
    tally.assume('free floats above 1 are percentages.');
  const figureIn = (row: Row, column: Column | undefined): string | undefined => {
    const amount = values.amount(row, column);
    if (amount === undefined) return undefined;
    if (column === shares) {
      if (amount.percent)
        throw new RowFault(
          column,
          `${amount.value}% is not a number of shares.`,
          'Name the right column with --columns.',
        );
      return shifted(amount.value, placesOfScale(column?.heading ?? ''));
    }
    const isPercent = amount.percent || column?.heading.includes('%') || (column === freeFloats && arePercentages);
    const figure = isPercent ? plainDecimal(shifted(amount.value, -2)) : amount.value;
    if (figure[0] !== '-' && !isZero(figure) && (column !== freeFloats || sizeOf(figure) <= 1)) return figure;
    throw new RowFault(column, `${figure} is not a factor that a constituent can have.`, 'Write it as 0.85 or as 85%.');
  };

  const compositions = new Map<string, Composition>();
  const read = (row: Row): void => {
    if (!list.admits(row)) return;
    if (changeCalled(textIn(row, changes) ?? '') === 'leaves') return tally.skip('it leaves the index', row.line);
    if (indices && job.settings.index && textIn(row, indices) === undefined)
      return tally.skip('it names no index', row.line, 'If it is a constituent, write the index on its row.');
    const index = indexOf(row);
    if (index === undefined) return;
    const [count, freeFloat, capping] = [shares, freeFloats, cappings].map((column) => figureIn(row, column));
    if (count !== undefined && isZero(count))
      return tally.skip('it has no shares', row.line, 'If it is a constituent, give it some.');
    if (count?.[0] === '-') throw new RowFault(shares, `${count} is below zero.`, 'Correct it, or remove the row.');
    const afterCloseOf = closeIn(row, values);
    takeover?.read(row, values, index, afterCloseOf);
    job.instruments.turnTo(afterCloseOf);
    const instrument = instrumentOf(row);
    if (instrument === undefined) {
      if (job.settings.skipUnknown)
        tally.warn('With --skip-unknown, a composition lacks the constituents that are not listed.');
      return;
    }
    const key = `${index}\n${afterCloseOf}`;
    const composition: Composition = compositions.get(key) ?? {
      line: row.line,
      index,
      afterCloseOf,
      constituents: [],
      lines: new Map(),
    };
    compositions.set(key, composition);
    const earlier = composition.lines.get(instrument);
    if (earlier !== undefined)
      throw new RowFault(
        undefined,
        `${instrument} is in ${index} on line ${earlier} already.`,
        'Keep one row for each constituent.',
      );
    composition.lines.set(instrument, row.line);
    composition.constituents.push({
      instrument,
      ...(count && { shares: count }),
      ...(freeFloat && { freeFloat }),
      ...(capping && { capping }),
    });
    tally.hold();
  };
  const end = (): void => {
    const all = [...compositions.values()];
    if (takeover) all.sort((a, b) => compareText(a.afterCloseOf, b.afterCloseOf));
    for (const { line, index, afterCloseOf, constituents } of all) {
      const composition = { type: 'CompositionSet', index, afterCloseOf, constituents };
      const definition = takeover?.definitionOf(composition);
      // A performance index has its first shares in its definition.
      if (definition?.kind === 'market-cap') tally.add(line, definition);
      const fact = definition?.kind === 'performance' ? definition : composition;
      tally.take(line, fact, afterCloseOf, constituents.length);
    }
  };
  return { values, read, end };
};

/** `Shares (millions)` counts in millions. */
function placesOfScale(heading: string): number {
  if (/\b(millions?|mio|mln|mn)\b|\(m\)/i.test(heading)) return 6;
  return /\b(thousands?|milliers|000s?)\b|\(k\)/i.test(heading) ? 3 : 0;
}
