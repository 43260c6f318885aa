import { quoted, suggestion } from '#events';
import { PRESETS } from '#methodology';
import { remembering, squeezed } from '../cells/text';
import type { Job } from '../job';
import type { KnownNames } from '../options';
import { RowFault } from '../table';
import type { Naming } from './naming';

/** The symbols under which Euronext and the large vendors publish the underlying indices. */
const SYMBOLS = {
  CAC40: ['CAC', 'FCHI', 'PX1', 'CAC 40 Price Return'],
  CAC40GR: ['PX1GR', 'CACR'],
  AEX: ['NL0000000107'],
  CAC3V: ['CAC3SV'],
};

/** Finds an index by its id, or by a preset's name, ISIN or symbol. Case, spaces and a `^` do not count. */
export function indexRecogniser({ indices }: KnownNames): (label: string) => string | undefined {
  const names = [
    ...Object.entries(SYMBOLS).flatMap(([index, symbols]) => symbols.map((symbol) => [symbol, index])),
    ...Object.entries(PRESETS).flatMap(([index, { name, isin }]) => [index, name, isin].map((each) => [each, index])),
    ...indices.map((index) => [index, index]),
  ];
  const byName = new Map(names.map(([name, index]) => [squeezed(String(name ?? '')), index]));
  byName.delete('');
  return remembering((label) => {
    if (indices.includes(label)) return label;
    return byName.get(squeezed(label)) ?? byName.get(squeezed(label.replace(/[ -](index|indice)$/i, '')));
  });
}

export function indexNaming({ settings, known, tally }: Job): Naming {
  const recognise = indexRecogniser(known);
  const unknown = new Set<string>();
  return {
    noun: 'index',
    flag: '--index',
    given: settings.index,
    role: 'index',
    meanings: settings.as === 'compositions' ? ['index'] : ['index', 'instrument', 'isin', 'ticker', 'name'],
    isOpenEnded: true,
    recognise,
    admit(name, line) {
      const recognised = recognise(name);
      if (recognised !== undefined && known.indices.includes(recognised)) return recognised;
      const index = name === settings.index ? name : (recognised ?? name);
      if (settings.takeOver) return index;
      if (unknown.has(index)) return known.lenient ? index : tally.skip('the index is not defined', line);
      unknown.add(index);
      const message = `No index ${quoted(index)} is defined.`;
      const orTakeOver =
        settings.as === 'compositions'
          ? ' To define a running index from this table and its divisor, give --take-over.'
          : '';
      const remedy = `${suggestion(index, known.indices)}Define it first, or name the index with --index.${orTakeOver}`;
      if (!known.lenient) throw new RowFault(undefined, message, remedy);
      tally.warn(`${message} ${remedy}`);
      return index;
    },
  };
}

/** Bloomberg's roots of the futures on the presets' indices, and Reuters' where it is not the exchange's code. */
const ROOTS: Readonly<Record<string, string>> = { CF: 'FCE', EO: 'FTI', AEX: 'FTI' };

/** Futures are known by their product code. A file may be named after the index that they are on. */
export function productNaming({ settings, known }: Job): Naming {
  const indexNamed = indexRecogniser(known);
  const presets = Object.values(PRESETS) as readonly { underlying?: unknown; product?: unknown }[];
  const futures = presets.flatMap(({ underlying, product }) =>
    typeof product === 'string' ? [{ underlying, product }] : [],
  );
  const recognise = remembering((label) => {
    const index = indexNamed(label.replace(/[ _-]futures?$/i, ''));
    const root = /^(CF|EO|AEX)([FGHJKMNQUVXZ]\d{1,2}|c?\d)(\^\d| Index)?$/.exec(label)?.[1] ?? '';
    const code =
      ROOTS[root] ?? /^([a-z]{3})([ _-].*|[fghjkmnquvxz]\d{1,4}(\^\d)?|c\d)?$/i.exec(label)?.[1]?.toUpperCase();
    return futures.find(({ underlying, product }) => product === code || underlying === index)?.product;
  });
  return {
    noun: 'product',
    flag: '--product',
    given: settings.product ?? settings.instrument ?? (settings.index && recognise(settings.index)),
    role: 'product',
    meanings: ['product', 'instrument', 'ticker', 'name'],
    isOpenEnded: true,
    recognise,
    admit: (name) => (name === (settings.product ?? settings.instrument) ? name : (recognise(name) ?? name)),
  };
}
