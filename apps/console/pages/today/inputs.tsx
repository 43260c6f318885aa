import type { AwaitedClose, CarriedInput, Status, SuspectPrice } from '#operations';
import type { ComponentChildren, VNode } from 'preact';
import { grouped, shortened } from '../../parts/figures';
import { Note, Warnings } from '../../parts/states';
import { changeColumn, type Column, figureColumn, Table } from '../../parts/table';
import { Badges, EventLink } from '../../parts/values';
import { plainly } from '../../parts/wording';
import { hrefOf } from '../../shell/route';
import { useView } from '../../shell/view';
import { EnterLink } from '../enter/links';
import { ImportLink } from '../import/link';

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
    changeColumn('Move', ({ movePercent }) => movePercent.replace('+', ''), '%'),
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

export function carriedSentence({ input, name, value, from }: CarriedInput): string {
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

function gapsOf({ lacks, missing, awaits, wouldCarry, nextClose }: Status): Gap[] {
  const isSame = (a: CarriedInput | AwaitedClose, b: AwaitedClose): boolean => a.input === b.input && a.name === b.name;
  return [
    ...lacks
      .filter(({ kind, message }) => kind !== 'suspect-price' && !missing.some((each) => each.message === message))
      .map(({ day, indices, message, remedy }): Gap => ({
        day,
        indices,
        effect: 'stops-the-close',
        what: plainly(`${message} ${remedy}`),
      })),
    ...missing.map(({ day, indices, message, stops, table }): Gap => ({
      day,
      indices,
      effect: day > (nextClose ?? '') ? 'needed-later' : stops ? 'stops-the-close' : 'wanted',
      what: message,
      remedy: <ImportLink kind={table}>Import</ImportLink>,
    })),
    ...awaits.map((awaited): Gap => {
      const carried = wouldCarry.find((each) => isSame(each, awaited));
      const what = carried ? carriedSentence(carried) : `No official ${NOUNS[awaited.input]} for ${awaited.name} yet.`;
      return { ...awaited, effect: 'awaited', what, remedy: entryFor(awaited) };
    }),
    ...wouldCarry
      .filter((carried) => !awaits.some((awaited) => isSame(carried, awaited)))
      .map((each): Gap => ({
        ...each,
        effect: 'would-be-carried',
        what: carriedSentence(each),
        remedy: entryFor(each),
      })),
  ];
}

const GAP_COLUMNS: readonly Column<Gap>[] = [
  { heading: 'Day', value: ({ day }) => day },
  { heading: 'What is missing', value: ({ what }) => what, kind: 'prose' },
  INDICES,
  { heading: 'Effect', value: ({ effect }) => effect, show: ({ effect }) => <Badges words={[effect]} /> },
  { heading: 'Remedy', show: ({ remedy }) => remedy },
];

/** Before the evening every close is missing, so the list stays short until it is asked for. */
const ROWS_AT_FIRST = 8;

export function MissingInputs(): VNode {
  const { status } = useView();
  return (
    <Table
      title="Missing inputs"
      columns={GAP_COLUMNS}
      rows={gapsOf(status)}
      rowsAtFirst={ROWS_AT_FIRST}
      tools={<ImportLink kind="closes">Import closes</ImportLink>}
      empty={`Nothing is missing for the close of ${status.nextClose}.`}
    >
      <Warnings texts={status.warnings} />
    </Table>
  );
}
