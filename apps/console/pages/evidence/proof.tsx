import type { EvidenceCheck } from '#operations';
import type { VNode } from 'preact';
import { summaryOf } from '../../parts/facts';
import { grouped, shortened } from '../../parts/figures';
import { Panel, type Term, Terms } from '../../parts/layout';
import { typeName } from '../../parts/names';
import { Note } from '../../parts/states';
import { Table } from '../../parts/table';
import { businessTime, recordedTime } from '../../parts/times';
import { Badges, EventLink } from '../../parts/values';

type Input = EvidenceCheck['inputs'][number];

const RELEASE_MS = 60_000;

function save(file: Blob, { index, time }: EvidenceCheck): void {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(file);
  link.download = `${`${index} ${businessTime(time)}`.replace(/[^\p{L}\d]+/gu, '-')}.evidence.json`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), RELEASE_MS);
}

function termsOf({
  determinations,
  corrections,
  explanation,
  rules,
  root,
  position,
  keyFingerprint,
}: EvidenceCheck): Term[] {
  return [
    ...determinations.map(({ type, position: at, level, recordedAt, remarks }): Term => [
      `${typeName(type)} #${at}`,
      [level ? grouped(level) : 'No level', `, recorded at ${recordedTime(recordedAt)} `, <Badges words={remarks} />],
    ]),
    ...corrections.map(({ id, treatment, reason }): Term => [
      id,
      `${treatment === 'restate' ? 'Restated' : 'Corrected forward'}: ${reason}`,
    ]),
    ['Worked out again', `${shortened(explanation.value ?? '', 10)}, under rules ${rules}`],
    ['Merkle root', [<code>{root}</code>, ` at position ${grouped(position)}`]],
    ['Signing key', <code>{keyFingerprint}</code>],
  ];
}

/** What a piece of evidence shows its reader, so that whoever hands it on can see that first. */
export function Proof({ check, file }: { check: EvidenceCheck; file?: Blob }): VNode {
  const { index, time, level, publishedLevel, basis, inputs, notProved } = check;
  const download = file && (
    <button class="primary" onClick={() => save(file, check)}>
      Download ({grouped(Math.ceil(file.size / 1_000))} kB)
    </button>
  );
  return (
    <>
      <div role="status">
        <Note tone="good">
          The evidence holds: {index} was <strong>{grouped(level)}</strong> at {businessTime(time)}
          {publishedLevel && `, restated from ${grouped(publishedLevel)}`}
          {basis === 'published' && ', as first published'}.
        </Note>
      </div>
      <Panel title="What it proves" tools={download}>
        <Terms terms={termsOf(check)} />
      </Panel>
      <Panel title="What it cannot prove">
        <div class="padded">
          <ul>
            {notProved.map((limit) => (
              <li>{limit}</li>
            ))}
          </ul>
        </div>
      </Panel>
      <Table<Input>
        title="What it reveals"
        rows={inputs.toSorted(
          (a, b) => Number(a.fact.type === 'InstrumentListed') - Number(b.fact.type === 'InstrumentListed'),
        )}
        empty="It shows no input."
        columns={[
          {
            heading: 'Event',
            value: ({ position }) => position,
            show: ({ position }) => <EventLink position={position} />,
          },
          { heading: 'Input', value: ({ fact }) => typeName(fact.type) },
          { heading: 'Says', value: ({ fact }) => summaryOf(fact), kind: 'prose' },
          {
            heading: 'Correction',
            value: ({ correction, isReplaced }) => correction && `${isReplaced ? 'undone' : 'made'} by ${correction}`,
          },
        ]}
      />
    </>
  );
}
