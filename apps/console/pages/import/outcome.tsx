import type { TableReport } from '#operations';
import type { VNode } from 'preact';
import type { FactLine, Upload } from '../../api/answers';
import { FieldTable } from '../../parts/fact-in-full';
import { summaryOf } from '../../parts/facts';
import { counted, grouped } from '../../parts/figures';
import { Panel, type Term, Terms } from '../../parts/layout';
import { choiceName, fieldName, inSentence } from '../../parts/names';
import { Note, Warnings } from '../../parts/states';
import { plainly } from '../../parts/wording';
import { LeftOut } from './left-out';

const lines = (texts: readonly string[]): VNode[] | false =>
  texts.length > 0 && texts.map((text) => <div>{plainly(text)}</div>);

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
        ({ role, number, heading }) =>
          `${inSentence(fieldName(role))} = ${heading ? `“${heading}”` : `column ${number}`}`,
      );
      const unread = ignored.map(
        ({ number, heading, reason }) =>
          `${heading ? `“${heading}”` : `column ${number}`}${reason ? ` (${plainly(reason)})` : ''}`,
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
    <Panel title={`${file}, understood as ${inSentence(choiceName(kind))}`}>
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
      <Warnings texts={warnings} />
    </Panel>
  );
}

/** A table gives facts of one type, whose fields make columns. Other files may hold any. */
function Sample({ facts }: { facts: readonly FactLine[] }): VNode {
  const isMixed = new Set(facts.map(({ type }) => type)).size > 1;
  const rows = isMixed ? facts.map((fact) => ({ type: fact.type, content: summaryOf(fact) })) : facts;
  return <FieldTable title="The first facts" rows={rows} />;
}

export function disregardedIn({ disregarded }: Pick<Upload, 'disregarded'>): string[] {
  return Object.entries(disregarded).map(
    ([reason, count]) => `The calculation disregards ${counted(count, 'fact')}: ${reason}`,
  );
}

export function ImportOutcome({ upload }: { upload: Upload }): VNode {
  const { dryRun, read, added, repeats, leftOut, warnings, reports, sample = [] } = upload;
  const total = upload.conflicting + upload.late + upload.invalid;
  return (
    <>
      {dryRun ? (
        <Note>This is a preview. Nothing has been stored.</Note>
      ) : (
        <Note tone="good">{`Imported ${counted(added, 'fact')}. The ledger is at position ${grouped(upload.position)}.`}</Note>
      )}
      <Terms
        tiles
        terms={[
          ['Facts read', grouped(read)],
          [dryRun ? 'New' : 'Added', grouped(added)],
          ['Stored already', grouped(repeats)],
          ['Left out', grouped(total)],
        ]}
      />
      <Warnings texts={[...disregardedIn(upload), ...warnings]} />
      {leftOut.length > 0 && <LeftOut rows={leftOut} total={total} />}
      {reports.map((report) => (
        <Understood report={report} />
      ))}
      {dryRun && sample.length > 0 && <Sample facts={sample} />}
    </>
  );
}
