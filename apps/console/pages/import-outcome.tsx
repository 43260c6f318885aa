import type { TableReport } from '#operations';
import type { VNode } from 'preact';
import type { FactLine, Upload } from '../api/answers';
import { textOf } from '../parts/facts';
import { counted, grouped } from '../parts/figures';
import { Panel, type Term, Terms } from '../parts/layout';
import { Note, Problems } from '../parts/states';
import { Table } from '../parts/table';

const lines = (texts: readonly string[]): VNode[] | false => texts.length > 0 && texts.map((text) => <div>{text}</div>);

const RUNS_SHOWN = 50;

function Understood({ report }: { report: TableReport }): VNode {
  const { file, kind, tables, facts, rowsRead, rowsTaken, firstDate, lastDate, skipped, assumptions, warnings } =
    report;
  const layouts = tables.flatMap(
    ({ part, encoding, separator, dateFormat, decimalMark, timeZone, columns, ignored, titles }): Term[] => {
      const form = [
        encoding,
        separator && `separated by ${separator}`,
        dateFormat && `dates ${dateFormat}`,
        decimalMark && `decimal ${decimalMark}`,
        timeZone && `times ${timeZone}`,
      ];
      const roles = columns.map(
        ({ role, number, heading }) => `${role} = ${heading ? `“${heading}”` : `column ${number}`}`,
      );
      const unread = ignored.map(
        ({ number, heading, reason }) =>
          `${heading ? `“${heading}”` : `column ${number}`}${reason ? ` (${reason})` : ''}`,
      );
      const above = titles
        .filter(({ use }) => use !== 'headings')
        .map(({ line, text, use }) => `Line ${line}, “${text}”: ${use ? `gives the ${use}` : 'ignored'}`);
      return [
        [part ? `${part} read as` : 'Read as', form.filter(Boolean).join(', ')],
        [part ? `${part} columns` : 'Columns', roles.join(', ')],
        [part ? `${part} ignored columns` : 'Ignored columns', unread.length > 0 && unread.join(', ')],
        [part ? `${part} titles` : 'Titles', lines(above)],
      ];
    },
  );
  const skips = skipped.map(({ reason, count, lines: runs, part }) => {
    const shown = runs.slice(0, RUNS_SHOWN).map(([first, last]) => (first === last ? first : `${first}–${last}`));
    const where = `${shown.join(', ')}${runs.length > RUNS_SHOWN ? ', …' : ''}${part ? ` of ${part}` : ''}`;
    return `${counted(count, 'row')}: ${reason} (line ${where})`;
  });
  return (
    <Panel title={`${file}, understood as ${kind}`}>
      <Terms
        terms={[
          [
            'Taken',
            `${counted(facts, 'fact')} from ${rowsTaken < rowsRead ? `${grouped(rowsTaken)} of ` : ''}${counted(rowsRead, 'row')}`,
          ],
          ['Dates', firstDate && `${firstDate} to ${lastDate}`],
          ...layouts,
          ['Skipped', lines(skips)],
          ['Assumed', lines(assumptions)],
        ]}
      />
      {warnings.map((warning) => (
        <Note tone="warn">{warning}</Note>
      ))}
    </Panel>
  );
}

export function ImportOutcome({ upload }: { upload: Upload }): VNode {
  const { dryRun, read, added, repeats, conflicting, conflicts, disregarded, warnings, reports, sample = [] } = upload;
  const columns = [...new Set(sample.flatMap(Object.keys))].map((heading) => ({
    heading,
    value: (fact: FactLine) => textOf(fact[heading]),
  }));
  return (
    <>
      {dryRun && <Note tone="plain">This is a preview. Nothing has been stored.</Note>}
      {added === 0 && conflicting > 0 ? (
        <Note tone="warn">
          There is nothing to add: every row {repeats > 0 && 'is stored already or '}conflicts with what the ledger
          holds. A correction can replace the stored values.
        </Note>
      ) : (
        !dryRun && (
          <Note tone="good">{`Imported ${counted(added, 'fact')}. The ledger is at position ${grouped(upload.position)}.`}</Note>
        )
      )}
      <Terms
        tiles
        terms={[
          ['Facts read', grouped(read)],
          [dryRun ? 'New' : 'Added', grouped(added)],
          ['Stored already', grouped(repeats)],
          ['In conflict, left out', grouped(conflicting)],
        ]}
      />
      {conflicts.length > 0 && (
        <Note tone="warn">
          <Problems problems={conflicts} />
        </Note>
      )}
      {Object.entries(disregarded).map(([reason, count]) => (
        <Note tone="warn">
          The calculation disregards {counted(count, 'fact')}: {reason}
        </Note>
      ))}
      {warnings.map((warning) => (
        <Note tone="warn">{warning}</Note>
      ))}
      {reports.map((report) => (
        <Understood report={report} />
      ))}
      {dryRun && <Table title="The first facts" columns={columns} rows={sample} empty="The file holds no fact." />}
    </>
  );
}
