import { isCurrencyCode } from '../cells/currencies';
import { isVendorTicker } from '../cells/tickers';
import { folded, isSpreadsheetError, remembering, squeezed } from '../cells/text';

/** What columns are called in English, French and Dutch (and by some German vendors), in letters and digits only. */
const HEADINGS = {
  date: `date dates datum day jour dag tradedate tradingdate tradingday quotedate pricedate valuedate businessdate
    closedate closingdate fixingdate seance datedeseance datedecotation datecotation handelsdag handelsdatum koersdatum
    datetime dateheure dateetheure datumtijd timestamp horodatage period periode timeperiod observationdate asof asofdate
    referencedate at dtyyyymmdd exchangedate dateg datel holdingsdate positiondate compositiondate stichtag peildatum
    closingpricedate closingpricedatetime closepricedate priceclosedate datedecloture datecloture pxclosedt`,
  time: `time heure tijd tijdstip uur zeit tradetime localtime gmttime utctime lasttrademictime lasttradetime timeg
    timel`,
  zone: 'timezone tz zone fuseau fuseauhoraire tijdzone zeitzone',
  offset: 'gmtoffset utcoffset offset',
  exDate: `exdate ex exday exdiv exdivdate exdividend exdividenddate exdividenddatum exdatum exeffdate detachement
    datedetachement datededetachement dateexdividende exdividende dateex dividendexdate divexdate dvdexdt divsexdate
    extag`,
  announced: `announcedon announced announcement announcementdate announcedate declared declarationdate declaration
    declareddate annonce dateannonce datedannonce aankondiging aankondigingsdatum aangekondigd dividendannouncementdate
    dvddeclareddt`,
  otherDate: `paydate paymentdate payment payable payabledate recorddate record versement dateversement datedeversement
    paiement datepaiement datedepaiement miseenpaiement betaaldatum betaalbaar betaalbaarstelling registratiedatum
    dividendpaydate dividendpaymentdate dividendrecorddate settlementdate downloaddate downloaded exportdate exported
    publicationdate rundate reportdate loaddate updated updatedat lastupdate lastupdated createdat miseajour dateadded listingdate
    ipodate accrualdate previousclosedate prevclosedate enddate todate until validto validuntil`,
  afterCloseOf: 'aftercloseof afterclose apresclotureDu apreslacloturedu naslotvan',
  effective: 'effective effectivedate effectivefrom dateeffet datedeffet ingangsdatum',
  from: 'from fromdate validfrom since start startdate depuis du apartirdu acompterdu vanaf geldigvanaf ab gultigab',

  instrument: `instrument instrumentid security securityid identifier stock share action aandeel fonds valeur asset
    securities`,
  isin: 'isin isincode codeisin idisin',
  ticker: `ticker tickers symbol symbols symbole symbool mnemo mnemonique ric code tickersymbol sym issuerticker
    emittententicker holdingticker bloombergticker bloombergcode bbgticker bloomberg reuterscode reutersric riccode
    yahooticker tradingsymbol codemnemonique tidm`,
  name: `name nom naam libelle company companyname societe entreprise bedrijf onderneming issuer titre instrumentname
    securityname constituent component names noms namen companies societes constituents components member members
    membres composants valeurs holding holdings holdingname constituentname componentname issuername stockname
    companycommonname shortname unternehmen`,
  index: 'index indice indexid indexname nomdelindice indexnaam indexcode indexticker indexsymbol indexisin',
  series: 'ratename series serie seriesname benchmark tenor maturity maturite looptijd key serieskey',
  product: 'product produit productcode root underlying sousjacent',
  contract: `month mois maand contractmonth contract contrat pricecontract contractdate deliverymonth delivery expiry
    expiration expirydate expirationdate expirymonth echeance maturity maturite afloop expiratie contractmaand`,
  currency: `currency devise valuta munt munteenheid ccy curr monnaie currencycode tradingcurrency wahrung crncy
    pricecurrency`,
  listingCurrency: `marketcurrency tradingcurrency localcurrency listingcurrency quotecurrency marktwahrung marktvaluta
    devisedemarche devisedumarche devisedecotation`,
  dividendCurrency: `dividendcurrency divcurrency dvdcrncy paymentcurrency declaredcurrency amountcurrency
    devisedudividende dividendvaluta`,
  pair: 'pair paire currencypair valutapaar ccypair',
  base: `base basecurrency baseccy basecode from fromcurrency fromccy fromsymbol currencyfrom sourcecurrency ccy1
    currency1 currencydenom unitcurrency devisedebase basisvaluta basiswahrung`,
  quote: `quote quotecurrency quoteccy quotecur to tocurrency toccy tosymbol currencyto target targetcurrency counter
    countercurrency term termcurrency ccy2 currency2 contrevaleur`,
  units: 'units unit amount nominal quantity multiplier per',
  country: `taxcountry country pays paysfiscal land domicile countrycode countryofincorporation incorporation
    countryofdomicile jurisdiction countryname`,
  location: 'location standort locatie localisation lieu countryofrisk',
  market: 'market exchange mic marche bourse beurs borse place placedecotation exchangecode venue tradinglocation',
  assetClass: `assetclass assettype securitytype instrumenttype typeofsecurity holdingtype classedactifs classedactif
    typedactif typedinstrument anlageklasse beleggingscategorie activaklasse`,
  sector: 'sector secteur sektor',
  aliases: 'aliases alias aliassen',
  field: 'field fields champ veld datatype attribute variable measure metric item pricetype ticktype',

  close: `close closing closeprice closingprice closinglevel closevalue officialclose closelast cloture clot
    coursdecloture courscloture prixdecloture fermeture slot slotkoers slotstand sluiting sluitingskoers sluiten schluss
    schlusskurs closeclosepriceadjustedforsplits pxclose pxofficialclose priceclose tradeclose officialcloseprice
    universalcloseprice offclose trpriceclose trcloseprice unadjustedclose unadjustedcloseprice`,
  last: `last lastprice pxlast dernier derniercours laatste laatstekoers laatst zuletzt settle settlement
    settlementprice pxsettle trdprc1 cflast lasttradeprice lasttradedprice`,
  price: 'price prices prix cours koers prijs kurs tradeprice quote',
  level: 'level indexlevel indexvalue niveau stand indexstand points',
  rate: 'rate taux rente tarief percent percentage pourcentage fixing interestrate',
  tax: `tax taxrate withholding withholdingtax withholdingrate withholdingtaxrate wht whtrate retenue retenuealasource
    tauxderetenue bronbelasting dividendbelasting quellensteuer`,
  perEuro: 'pereuro exchangerate fxrate unitspereur unitspereuro tauxdechange wisselkoers referencerate',
  mid: 'mid midprice pxmid midrate',
  value: 'value valeur waarde wert obsvalue observationvalue',
  adjusted: 'adjusted adj adjclose ajuste',
  gross: `gross grossamount grossdividend brut dividendebrut montantbrut bruto brutodividend brutobedrag
    grossdividendamount dividendgross`,
  amount: `amount dividend dividends dividende dividendes dividenden div dividendamount dividendpershare dividendeparaction
    dividendperaandeel dps cashamount cashdividend montant bedrag coupon divcash divspaid dividendrate ordinarydividend
    regulardividend ordinary regular dividendeordinaire unadjusteddividend unadjustedvalue`,
  net: 'net netamount dividendenet netto netdividend netdividendamount montantnet nettodividend',
  special: `special isspecial specialflag specialdividend specialdividends specialdividendflag specialamount specialdiv
    extraordinary exceptional exceptionnel dividendeexceptionnel speciaal speciaaldividend sonderdividende divsspd`,
  frequency: 'frequency dividendfrequency freq frequence frequentie',
  euroAmount: 'euroamount',
  split: `split splits stocksplit stocksplits splitratio splitfactor splitcoefficient ratio splitsing fractionnement
    terms parite`,
  weight: 'weight weights weighting poids ponderation gewichtung gewicht weging indexweight percentofnetassets',
  other: `open opening openprice ouv ouverture premier openingskoers eroffnung high highprice haut plushaut hoog hoogste
    hoch low lowprice bas plusbas laag laagste tief vol volume volumes quantity qty quantite size turnover capitaux omzet
    numberoftrades trades vwap change chg var variation verschil wijziging return returns bid ask openint openinterest
    previous prev veille vorige yield rendement dividendyield year annee jaar per capitalgains flags obsstatus unnamed0
    source pxopen pxhigh pxlow pxbid pxask pxvolume pxclose1d pxyestclose curmktcap marketcap marketvalue notionalvalue
    chgpct1d bidprice askprice bidsize asksize previousclose prevclose priceopen pricehigh pricelow openprc high1 low1
    acvoluns tradeopen tradehigh tradelow tradevolume totreturnindexgrossdvds totreturnindexnetdvds`,

  type: `nature type kind soort dividendtype typededividende event evenement actiontype eventtype distributiontype
    dvdtyp dividendpaymenttype`,
  action: 'action corporateaction operation actie',
  change: 'change changes mouvement wijziging action status statut',
  status: 'status statut etat',
  key: 'dividend dividendid dividendkey key',
  vendorKey: `dividendid divid dvdid eventid corporateactionid corpactionid corpactid actionid caid distributionid
    dividendreference eventreference eventref`,
  id: 'id',
  note: 'note notes comment comments commentaire commentaires opmerking remark description details',
  shares: `shares numberofshares sharesinindex nombredactions nombredetitres actions titres aandelen aantalaandelen aantal
    indexshares sharesheld nrofshares noofshares`,
  holding: 'nominal nominale quantity qty quantite units position',
  freeFloat: 'freefloat freefloatfactor ff flottant facteurdeflottant floatfactor iwf',
  divisor: 'divisor indexdivisor diviseur deler',
  capping: 'capping cappingfactor capfactor plafonnement facteurdeplafonnement',
  before: 'before avant voor old splitfrom oldshares sharesbefore denominator',
  after: 'after apres na new splitto newshares sharesafter numerator',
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
const ADJUSTED =
  /^(?!.*(unadj|nonadj|nonajust))(?=.*(adj|ajust|aangepast|gecorrigeerd|normali[sz]))(?=.*(close|clot|slot|price|cours|koers|divid|amount|montant))/;

function withoutUnit(heading: string): string {
  return heading
    .replace(/\(.*?\)|\[.*?\]|^\d+\. /g, '')
    .trim()
    .replace(
      /[ _](?:(?:in|en)[ _])?([A-Z]{3}|GB[px]|gbx|usd|gbp|eur|euros?|pence|cents|utc|CEST|[%€£$])$/,
      (unit, word: string) =>
        /^[A-Z]{3}$/.test(word) && !isCurrencyCode(word) && !/UTC|GMT|CET|GBX/.test(word) ? unit : '',
    );
}

/** What a heading may mean. Which meaning holds depends on the kind of table and on the cells below. */
export const meaningsOf: (heading: string) => readonly Meaning[] = remembering((heading) => {
  // Without its signs, #NAME? would pass for a heading.
  if (heading.length > LONGEST || isSpreadsheetError(heading)) return [];
  const word = squeezed(heading);
  return (
    MEANINGS.get(word) ?? (ADJUSTED.test(word) ? ['adjusted'] : MEANINGS.get(squeezed(withoutUnit(heading)))) ?? []
  );
});

const AFFIXED: readonly Meaning[] = ['close', 'last', 'other'];
/** Beside any word, only these are surely fields. Beside a ticker, every field is. */
const FIELD = /^(close|cloture|slot|slotkoers|open|high|low|volume)$/;

/** `Close_X01`, `X01.Close`, `('Close', 'X01')` and `AAA FP Equity PX_LAST` name a field and what it is of. */
export const fieldAndSubject = remembering((heading): { meaning: Meaning; subject: string } | undefined => {
  if (heading.length > LONGEST) return undefined;
  const bare = heading.replace(/[()']/g, '');
  const cuts = [...bare.matchAll(/[ _.,:|-]+/g)].map(({ 0: gap, index }) => [
    bare.slice(0, index),
    bare.slice(index + gap.length),
  ]);
  for (const [subject = '', field = ''] of [...cuts, ...cuts.map((cut) => cut.toReversed())]) {
    if (!isVendorTicker(subject) || field === '') continue;
    const meanings = meaningsOf(field);
    const meaning = [...AFFIXED, 'adjusted' as const].find((each) => meanings.includes(each));
    if (meaning) return { meaning, subject };
  }
  const [, first = '', afterFirst = ''] = /^(\p{L}+)[ _.,:-]+(.+)$/u.exec(bare) ?? [];
  const [, beforeLast = '', last = ''] = /^(.+?)[ _.,:-]+(\p{L}+)$/u.exec(bare) ?? [];
  if (folded(last) === 'adjusted') return { meaning: 'adjusted', subject: beforeLast };
  const [field, subject] = FIELD.test(folded(first)) ? [first, afterFirst] : [last, beforeLast];
  const meaning = FIELD.test(folded(field)) ? meaningsOf(field).find((each) => AFFIXED.includes(each)) : undefined;
  return meaning && { meaning: meaningsOf(subject).includes('other') ? 'other' : meaning, subject };
});
