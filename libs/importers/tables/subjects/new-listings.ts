import { ISIN, quoted } from '#events';
import { type Market, readTicker } from '../cells/tickers';
import type { Settings } from '../settings';
import { RowFault } from '../table';
import type { Tally } from '../tally';
import type { Listing } from './register';

export interface ListingFields extends Partial<Listing> {
  readonly instrument: string;
  readonly market?: Market;
  readonly location?: string;
  /** A currency that the share is known to pay in, which need not be the one that it trades in. */
  readonly paysIn?: string;
}

/** A listing with the defaults for what a table leaves out. The report states each default. */
export function newListing(fields: ListingFields, settings: Settings, tally: Tally): Listing {
  const { instrument, name = instrument, isin, aliases = [], location, paysIn } = fields;
  const market = fields.market ?? [instrument, ...aliases].map((code) => readTicker(code)?.market).find(Boolean);

  let currency = fields.currency ?? settings.currency;
  if (currency === undefined) {
    currency = market?.currency ?? paysIn ?? 'EUR';
    const why = market ? ', as their market does' : ', as their dividends are paid';
    tally.assume(`new listings trade in ${currency}${currency === 'EUR' ? '' : why} (else give --currency).`);
  }

  const implied = [isin, instrument].find(ISIN.accepts)?.slice(0, 2) ?? location ?? market?.country;
  const taxCountry = fields.taxCountry ?? settings.taxCountry ?? implied;
  if (taxCountry === undefined)
    throw new RowFault(undefined, `The tax country of ${quoted(instrument)} is not known.`, 'Give --tax-country.');
  if (fields.taxCountry === undefined && settings.taxCountry === undefined)
    tally.assume(
      "a new listing's tax country is that of its ISIN, its location or its market (else give --tax-country).",
    );
  else if (fields.taxCountry === undefined && implied !== undefined && implied !== taxCountry)
    tally.assume(`new listings from ${implied} are taxed in ${taxCountry} too, as --tax-country says.`);

  const codes = { ...(isin && { isin }), ...(aliases.length > 0 && { aliases }) };
  return { type: 'InstrumentListed', instrument, name, currency, taxCountry, ...codes };
}
