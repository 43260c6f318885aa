import type { Status } from '#operations';
import type { VNode } from 'preact';
import { grouped } from '../parts/figures';
import { onSubmitted } from '../parts/forms';
import { businessTime, isDay, recordedTime, TIME_PATTERN } from '../parts/times';
import { hrefOf, navigate } from './route';
import type { Place } from './view';

export function TimeControls({ place }: { place: Place }): VNode {
  const travel = onSubmitted(({ at = '', knownAt = '', published }) =>
    navigate(place.amended({ at: at.replace(' ', 'T'), knownAt: knownAt.replaceAll(',', ''), published })),
  );
  return (
    <form key={place.link(place.path)} class="row" aria-label="Time travel" onSubmit={travel}>
      <label>
        At
        <input
          name="at"
          defaultValue={place.at?.replace('T', ' ')}
          placeholder="YYYY-MM-DD hh:mm"
          pattern={TIME_PATTERN}
          title="A date for its close, or a Paris time: 2024-03-22 or 2024-03-22 10:15:00"
        />
      </label>
      <label>
        As known at
        <input
          name="knownAt"
          defaultValue={place.knownAt}
          placeholder="position or time"
          title="A ledger position, or a Paris time of recording: 1250 or 2024-03-22 18:00"
        />
      </label>
      <label>
        Figures
        <select name="published" onChange={({ currentTarget }) => currentTarget.form?.requestSubmit()}>
          <option value="">Official</option>
          <option value="true" selected={place.published}>
            As first published
          </option>
        </select>
      </label>
      <button>Go</button>
    </form>
  );
}

interface BannerProps {
  readonly place: Place;
  readonly status: Status | undefined;
  readonly head: number;
  readonly actsOnHead: boolean;
}

export function PastBanner({ place, status, head, actsOnHead }: BannerProps): VNode | null {
  const { at, knownAt, published } = place;
  if (!at && !knownAt && !published) return null;
  const recorded = status?.recordedAt ? `, recorded ${recordedTime(status.recordedAt)}` : '';
  const sentences = [
    at && `At ${isDay(at) ? 'the close of ' : ''}${businessTime(at)}.`,
    knownAt && `As known at ${status ? `position ${grouped(status.position)}${recorded}` : knownAt}.`,
    published && 'As first published, without restatements.',
  ];
  return (
    <div class="past" role="status">
      <strong>Not the present</strong>
      <span>
        {actsOnHead
          ? 'The other pages stand in the past. This one acts on the ledger as it is now.'
          : sentences.filter(Boolean).join(' ')}
      </span>
      {status && knownAt && head > status.position && (
        <a href={hrefOf(['changes'], { since: status.position })}>What has changed since</a>
      )}
      <a href={place.amended({ at: null, knownAt: null, published: null })}>Back to the present</a>
    </div>
  );
}
