import { isCurrencyCode } from '../cells/numbers';
import { folded, remembering, squeezed } from '../cells/text';

/** What columns are called in English, French and Dutch (and by some German vendors), in letters and digits only. */
const HEADINGS = {
  date: `date dates datum day jour dag tradedate tradingdate tradingday quotedate pricedate valuedate businessdate
    closedate closingdate fixingdate seance datedeseance datedecotation datecotation handelsdag handelsdatum koersdatum
    datetime dateheure dateetheure datumtijd timestamp horodatage period periode timeperiod observationdate asof asofdate
    referencedate at dtyyyymmdd exchangedate`,
  time: 'time heure tijd tijdstip uur zeit tradetime localtime gmttime utctime lasttrademictime',
  exDate: `exdate ex exday exdiv exdivdate exdividend exdividenddate exdividenddatum exdatum exeffdate detachement
    datedetachement datededetachement dateexdividende exdividende dateex`,
  announced: `announcedon announced announcement announcementdate announcedate declared declarationdate declaration
    declareddate annonce dateannonce datedannonce aankondiging aankondigingsdatum aangekondigd`,
  otherDate: `paydate paymentdate payment payable payabledate recorddate record versement dateversement datedeversement
    paiement datepaiement datedepaiement miseenpaiement betaaldatum betaalbaar betaalbaarstelling registratiedatum`,
  afterCloseOf: 'aftercloseof afterclose apresclotureDu apreslacloturedu naslotvan',
  effective: 'effective effectivedate effectivefrom dateeffet datedeffet ingangsdatum',

  instrument: 'instrument instrumentid security securityid identifier stock share action aandeel fonds valeur asset',
  isin: 'isin isincode codeisin',
  ticker: 'ticker tickers symbol symbols symbole symbool mnemo mnemonique ric code tickersymbol sym',
  name: `name nom naam libelle company companyname societe entreprise bedrijf onderneming issuer titre instrumentname
    securityname constituent component`,
  index: 'index indice indexid indexname',
  series: 'ratename series serie seriesname benchmark tenor maturity maturite looptijd key serieskey',
  product: 'product produit productcode root underlying sousjacent',
  contract: `month mois maand contractmonth contract contrat pricecontract contractdate deliverymonth delivery expiry
    expiration expirydate expirationdate expirymonth echeance maturity maturite afloop expiratie contractmaand`,
  currency: 'currency devise valuta munt munteenheid ccy curr monnaie currencycode tradingcurrency wahrung',
  pair: 'pair paire currencypair valutapaar',
  country: 'taxcountry country pays paysfiscal land domicile countrycode',
  aliases: 'aliases alias aliassen',

  close: `close closing closeprice closingprice closinglevel closevalue officialclose closelast cloture clot
    coursdecloture courscloture prixdecloture fermeture slot slotkoers slotstand sluiting sluitingskoers sluiten schluss
    schlusskurs closeclosepriceadjustedforsplits`,
  last: 'last lastprice pxlast dernier derniercours laatste laatstekoers laatst zuletzt settle settlement settlementprice',
  price: 'price prices prix cours koers prijs kurs tradeprice quote',
  level: 'level indexlevel indexvalue niveau stand indexstand points',
  rate: 'rate taux rente tarief percent percentage pourcentage fixing interestrate',
  perEuro: 'pereuro exchangerate fxrate tauxdechange wisselkoers referencerate',
  value: 'value valeur waarde wert obsvalue observationvalue',
  adjusted: 'adjusted adj adjclose ajuste',
  gross: 'gross grossamount grossdividend brut dividendebrut montantbrut bruto brutodividend brutobedrag',
  amount: `amount dividend dividends dividende dividendes dividenden div dividendamount dividendpershare dividendeparaction
    dividendperaandeel dps cashamount cashdividend montant bedrag coupon`,
  euroAmount: 'euroamount',
  split: 'split splits stocksplit stocksplits splitratio splitfactor splitcoefficient ratio splitsing fractionnement',
  other: `open opening openprice ouv ouverture premier openingskoers eroffnung high highprice haut plushaut hoog hoogste
    hoch low lowprice bas plusbas laag laagste tief vol volume volumes quantity qty quantite size turnover capitaux omzet
    numberoftrades trades vwap change chg var variation verschil wijziging return returns bid ask openint openinterest
    previous prev veille vorige yield rendement dividendyield year annee jaar per weight poids capitalgains flags
    obsstatus unnamed0 net netamount dividendenet netto sector secteur market source`,

  type: 'nature type kind soort dividendtype typededividende event evenement actiontype',
  action: 'action corporateaction operation actie',
  status: 'status statut etat',
  key: 'dividend dividendid dividendkey key',
  id: 'id',
  note: 'note notes comment comments commentaire commentaires opmerking remark',
  shares:
    'shares numberofshares sharesinindex nombredactions nombredetitres actions titres aandelen aantalaandelen aantal',
  freeFloat: 'freefloat freefloatfactor ff flottant facteurdeflottant',
  capping: 'capping cappingfactor capfactor plafonnement facteurdeplafonnement',
  before: 'before avant voor old',
  after: 'after apres na new',
  held: 'held detenues gehouden',
  granted: 'granted attribuees toegekend',
  offered: 'offered offertes aangeboden',
  subscriptionPrice: 'subscriptionprice prixdesouscription uitgifteprijs inschrijfprijs',
  child: 'child',
  childPrice: 'childprice',
  childStays: 'childstays',
  acquirer: 'acquirer acquereur overnemer',
  restartPerformance: 'restartperformance',
  reason: 'reason motif raison reden',
} as const;

export type Meaning = keyof typeof HEADINGS;

const MEANINGS = new Map<string, Meaning[]>();
for (const [meaning, words] of Object.entries(HEADINGS) as [Meaning, string][]) {
  for (const word of words.toLowerCase().split(/\s+/)) MEANINGS.set(word, [...(MEANINGS.get(word) ?? []), meaning]);
}

const LONGEST = 120;
const ADJUSTED = /^(?=.*(adj|ajust|aangepast|gecorrigeerd))(?=.*(close|clot|slot|price|cours|koers))/;

function withoutUnit(heading: string): string {
  return heading
    .replace(/\(.*?\)|\[.*?\]|^\d+\. /g, '')
    .trim()
    .replace(/[ _](?:(?:in|en)[ _])?([A-Z]{3}|eur|euros?|utc|CEST|%|€)$/, (unit, word: string) =>
      /^[A-Z]{3}$/.test(word) && !isCurrencyCode(word) && !/UTC|GMT|CET/.test(word) ? unit : '',
    );
}

/** What a heading may mean. Which meaning holds depends on the kind of table and on the cells below. */
export const meaningsOf: (heading: string) => readonly Meaning[] = remembering((heading) => {
  if (heading.length > LONGEST) return [];
  const word = squeezed(heading);
  return (
    MEANINGS.get(word) ?? (ADJUSTED.test(word) ? ['adjusted'] : MEANINGS.get(squeezed(withoutUnit(heading)))) ?? []
  );
});

const AFFIXED: readonly Meaning[] = ['close', 'other'];
const FIELD = /^(close|cloture|slot|slotkoers|open|high|low|volume)$/;

/** `Close_X01`, `X01.Close` and `('Close', 'X01')` name a field and what it is of. */
export function fieldAndSubject(heading: string): { meaning: Meaning; subject: string } | undefined {
  if (heading.length > LONGEST) return undefined;
  const bare = heading.replace(/[()']/g, '');
  const [, first = '', afterFirst = ''] = /^(\p{L}+)[ _.,:-]+(.+)$/u.exec(bare) ?? [];
  const [, beforeLast = '', last = ''] = /^(.+?)[ _.,:-]+(\p{L}+)$/u.exec(bare) ?? [];
  if (folded(last) === 'adjusted') return { meaning: 'adjusted', subject: beforeLast };
  const [field, subject] = FIELD.test(folded(first)) ? [first, afterFirst] : [last, beforeLast];
  const meaning = FIELD.test(folded(field)) ? meaningsOf(field).find((each) => AFFIXED.includes(each)) : undefined;
  return meaning && { meaning: meaningsOf(subject).includes('other') ? 'other' : meaning, subject };
}
