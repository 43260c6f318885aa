import type { Day } from '#events';

/** An `IndexDefined` without its type and mnemonic. One without a base date takes the user's start date. */
export interface Preset {
  readonly name: string;
  readonly kind: string;
  readonly isin?: string;
  readonly baseDate?: Day;
  readonly baseValue?: string;
  readonly [parameter: string]: unknown;
}

const PW = { baseDate: '2004-12-31', baseValue: '1000' };
const SD = { baseDate: '2016-12-19', underlying: 'CAC40' };

/** The ten indices of the rule books (PW §1, SD §1, VAR §2.1, EXT §1), and those they are built on. */
export const PRESETS: Readonly<Record<string, Preset>> = {
  CAPW: { name: 'CAC 40 Performance Weighted', isin: 'FR0012790822', kind: 'performance', universe: 'CAC40', ...PW },
  CAPWN: {
    name: 'CAC 40 Performance Weighted NR',
    isin: 'FR0012790830',
    kind: 'total-return',
    underlying: 'CAPW',
    dividends: 'net',
    ...PW,
  },
  CAPWG: {
    name: 'CAC 40 Performance Weighted GR',
    isin: 'FR0012790848',
    kind: 'total-return',
    underlying: 'CAPW',
    dividends: 'gross',
    ...PW,
  },
  CAPWA: {
    name: 'CAC 40 Performance Weighted AR',
    isin: 'FR0012790855',
    kind: 'decrement',
    underlying: 'CAPWG',
    percent: '5',
    basis: '365',
    ...PW,
  },
  C4CD: { name: 'CAC 40 Cumulative Dividend', isin: 'FR0013252392', kind: 'cumulative-dividend', ...SD },
  C4FU: { name: 'CAC 40 Funding', kind: 'funding', resets: ['2018-10-01'], ...SD },
  C4SD: {
    name: 'CAC 40 Synthetic Dividend',
    isin: 'FR0013252418',
    kind: 'synthetic-dividend',
    cumulative: 'C4CD',
    funding: 'C4FU',
    ...SD,
  },
  CAC3V: {
    name: 'CAC 40 X3 Short GR VAR',
    isin: 'FR0013519691',
    kind: 'var-blend',
    high: 'CAC3S',
    low: 'CACSH',
    baseDate: '2020-01-03',
    baseValue: '10000',
  },
  CAEXT: { name: 'CAC 40 EXT', isin: 'QS0011252754', kind: 'ext', underlying: 'CAC40', product: 'FCE' },
  AEEXT: { name: 'AEX EXT', isin: 'QS0011257225', kind: 'ext', underlying: 'AEX', product: 'FTI' },
  CAC40: { name: 'CAC 40', isin: 'FR0003500008', kind: 'observed' },
  CAC40GR: { name: 'CAC 40 Gross Return', isin: 'QS0011131834', kind: 'observed' },
  AEX: { name: 'AEX', kind: 'observed' },
  CAC3S: { name: 'CAC 40 X3 Short GR', isin: 'FR0013362688', kind: 'observed' },
  CACSH: { name: 'CAC 40 Short GR', isin: 'QS0011095831', kind: 'observed' },
};

/** How the observed presets are calculated instead, on request. */
export const CALCULATED_PRESETS: Readonly<Record<string, Omit<Preset, 'name'>>> = {
  CAC40: { kind: 'market-cap', baseValue: '1000' },
  CAC40GR: { kind: 'total-return', underlying: 'CAC40', dividends: 'gross', baseValue: '1000' },
  AEX: { kind: 'market-cap', baseValue: '1000' },
  CAC3S: { kind: 'short', underlying: 'CAC40GR', factor: '3', baseValue: '10000' },
  CACSH: { kind: 'short', underlying: 'CAC40GR', factor: '1', baseValue: '10000' },
};
