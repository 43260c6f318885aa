import type { AwaitedClose, CarriedInput, Status, SuspectPrice } from '#operations';
import type { ComponentChildren, VNode } from 'preact';
import { grouped, shortened } from '../../parts/figures';
import { Note } from '../../parts/states';
import { type Column, figureColumn, Table } from '../../parts/table';
import { Badges, Change, EventLink } from '../../parts/values';
import { plainly } from '../../parts/wording';
import { hrefOf } from '../../shell/route';
import { useView } from '../../shell/view';
import { EnterLink } from '../enter/links';
import { ImportLink, mayImport } from '../import/link';

const INDICES: Column<{ readonly indices: readonly string[] }> = {
  heading: 'Indices',
  value: ({ indices }) => indices.join(', '),
  kind: 'prose',
};

export function Suspects(): VNode | null {
  const { status, me } = useView();
  if (status.suspects.length === 0) return null;
  const settle = ({ name, day, event }: SuspectPrice): VNode => (
    <span class="actions">
      <EnterLink type="PriceAccepted" given={{ instrument: name, date: day }}>
        Accept
      </EnterLink>
      <a href={hrefOf(['propose'], { position: event })}>Correct</a>
    </span>
  );
  const columns: Column<SuspectPrice>[] = [
    { heading: 'Name', value: ({ name }) => name },
    { heading: 'Day', value: ({ day }) => day },
    figureColumn('Price', ({ price }) => price),
    figureColumn(
      'Expected near',
      ({ reference }) => reference,
      ({ reference }) => shortened(reference, 4),
    ),
    figureColumn(
      'Move',
      ({ movePercent }) => movePercent.replace('+', ''),
      ({ movePercent }) => (
        <strong class="doubted">
          <Change value={movePercent.replace('+', '')} unit="%" />
        </strong>
      ),
    ),
    INDICES,
    { heading: 'Event', value: ({ event }) => event, show: ({ event }) => <EventLink position={event} /> },
    ...(me.roles.includes('operator') ? [{ heading: 'Settle it', show: settle }] : []),
  ];
  return (
    <Table title="Suspect prices" columns={columns} rows={status.suspects} empty="">
      <Note tone="warn">
        Levels that use these go out as indicative, and a day cannot close on one. Accept a price that is real, and
        correct one that is not.
      </Note>
    </Table>
  );
}

interface Gap {
  readonly day: string;
  readonly effect: 'stops-the-close' | 'awaited' | 'would-be-carried' | 'wanted' | 'needed-later';
  readonly what: string;
  readonly indices: readonly string[];
  readonly remedy?: ComponentChildren;
}

const NOUNS: Readonly<Record<CarriedInput['input'], string>> = {
  price: 'closing price',
  level: 'closing level',
  future: 'futures trade',
  fixing: 'fixing',
  'exchange-rate': 'exchange rate',
};

function carriedSentence({ input, name, value, from }: CarriedInput): string {
  return `No ${NOUNS[input]} for ${name}: ${grouped(value)}${from ? ` of ${from}` : ''} stands in.`;
}

function entryFor({ input, name, day }: CarriedInput | AwaitedClose): VNode {
  const [first, second] = name.split(' ');
  const [type, given] = (
    {
      price: ['PriceClosed', { instrument: name, date: day }],
      level: ['IndexLevelObserved', { index: name, date: day }],
      future: ['FutureTraded', { product: first, month: second }],
      // The fixing that a day lacks may be that of the day before, so its date is left to the user.
      fixing: ['RateFixed', { rate: name }],
      'exchange-rate': ['FxRateObserved', { currency: first, source: second, date: day }],
    } as const
  )[input];
  return (
    <EnterLink type={type} given={given} button="plain">
      Enter it
    </EnterLink>
  );
}

/** A remedy names the type of fact that is lacking, where it is one. */
function entryNamedIn(remedy: string): ComponentChildren {
  const type = remedy.match(/\w+/g)?.find((word) => Object.hasOwn(FACT_FIELDS, word));
  return (
    type && (
      <EnterLink type={type} button="plain">
        Enter it
      </EnterLink>
    )
  );
}

const carriedGaps = (inputs: readonly CarriedInput[]): Gap[] =>
  inputs.map((each) => ({ ...each, effect: 'would-be-carried', what: carriedSentence(each), remedy: entryFor(each) }));

function gapsOf({ lacks, missing, awaits, wouldCarry, nextClose }: Status): Gap[] {
  const isSame = (a: CarriedInput | AwaitedClose, b: AwaitedClose): boolean => a.input === b.input && a.name === b.name;
  const unawaited = wouldCarry.filter((carried) => !awaits.some((awaited) => isSame(carried, awaited)));
  return [
    ...lacks
      .filter(({ kind, message }) => kind !== 'suspect-price' && !missing.some((each) => each.message === message))
      .map(({ day, indices, message, remedy }): Gap => ({
        day,
        indices,
        effect: 'stops-the-close',
        what: plainly(`${message} ${remedy}`),
        remedy: entryNamedIn(remedy),
      })),
    ...missing.map(({ day, indices, message, stops, table }): Gap => ({
      day,
      indices,
      effect: day > (nextClose ?? '') ? 'needed-later' : stops ? 'stops-the-close' : 'wanted',
      what: message,
      remedy: <ImportLink kind={table}>Import</ImportLink>,
    })),
    // A rate would be lost among forty closes.
    ...carriedGaps(unawaited.filter(({ input }) => input !== 'price')),
    ...awaits.map((awaited): Gap => {
      const carried = wouldCarry.find((each) => isSame(each, awaited));
      const what = carried ? carriedSentence(carried) : `No official ${NOUNS[awaited.input]} for ${awaited.name} yet.`;
      return { ...awaited, effect: 'awaited', what, remedy: entryFor(awaited) };
    }),
    ...carriedGaps(unawaited.filter(({ input }) => input === 'price')),
  ];
}

const GAP_COLUMNS: readonly Column<Gap>[] = [
  { heading: 'Day', value: ({ day }) => day },
  { heading: 'What is missing', value: ({ what }) => what, kind: 'prose' },
  INDICES,
  { heading: 'Effect', value: ({ effect }) => effect, show: ({ effect }) => <Badges words={[effect]} /> },
];
const REMEDY: Column<Gap> = { heading: 'Remedy', show: ({ remedy }) => remedy };

/** Before the evening every close is missing, so the list stays short until it is asked for. */
const ROWS_AT_FIRST = 8;

export function MissingInputs(): VNode {
  const { status, me } = useView();
  return (
    <Table
      title="Missing inputs"
      columns={mayImport(me) ? [...GAP_COLUMNS, REMEDY] : GAP_COLUMNS}
      rows={gapsOf(status)}
      rowsAtFirst={ROWS_AT_FIRST}
      tools={<ImportLink kind="closes">Import closes</ImportLink>}
      empty={`Nothing is missing for the close of ${status.nextClose}.`}
    />
  );
}
