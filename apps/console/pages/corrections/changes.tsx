import type { Diff } from '#operations';
import type { VNode } from 'preact';
import { useAnswer } from '../../api/hooks';
import { grouped } from '../../parts/figures';
import { onSubmitted } from '../../parts/forms';
import { PageHeading } from '../../parts/layout';
import { Empty, Loaded, Note } from '../../parts/states';
import { navigate } from '../../shell/route';
import { useView } from '../../shell/view';
import { CorrectionTable } from './corrections';
import { Effects } from './effects';

export function Changes(): VNode {
  const { parameters, amended } = useView();
  const { since } = parameters;
  const answer = useAnswer<Diff>(since ? 'diff' : null, { since });
  const form = (
    <form
      key={since}
      class="row"
      onSubmit={onSubmitted((values) => navigate(amended({ since: values.since?.replaceAll(',', '') })))}
    >
      <label>
        Since <input name="since" required defaultValue={since} placeholder="position or time" />
      </label>
      <button>Compare</button>
    </form>
  );
  return (
    <>
      <PageHeading title="What has changed" tools={form}>
        The figures that the ledger gave then, against those at the position in view.
      </PageHeading>
      {since ? (
        <Loaded query={answer}>
          {(diff) => (
            <>
              <Note>
                From position {grouped(diff.since)} to {grouped(diff.position)}.{' '}
                {diff.closedSince &&
                  `The days from ${diff.closedSince.from} to ${diff.closedSince.to} were closed in between.`}
              </Note>
              <CorrectionTable rows={diff.corrections} />
              <Effects indices={diff.indices} effects={diff} />
            </>
          )}
        </Loaded>
      ) : (
        <Empty>Name the earlier position, or a time of recording.</Empty>
      )}
    </>
  );
}
