import type { VNode } from 'preact';
import { Panel, Terms } from '../../parts/layout';
import { Note } from '../../parts/states';
import { EventLink } from '../../parts/values';
import { useView } from '../../shell/view';
import { EnterLink } from '../enter/links';

export function NoControls(): VNode | null {
  if (useView().status.controls) return null;
  return (
    <Note tone="warn">
      <div class="row apart">
        <span>
          <strong>No controls are set.</strong> A wrong price or a silent feed is published as live, a day can close
          without its official closes, and one key can move an index.
        </span>
        <EnterLink type="ControlsSet" button="primary">
          Set the standard controls
        </EnterLink>
      </div>
    </Note>
  );
}

export function Controls(): VNode | null {
  const { controls } = useView().status;
  if (!controls) return null;
  const { maxMovePercent, staleAfterSeconds, waitForCloses, fourEyes, reason, position } = controls;
  const off = <span class="down">Off</span>;
  const change = (
    <EnterLink type="ControlsSet" button="plain">
      Change the controls
    </EnterLink>
  );
  return (
    <Panel title="Controls" tools={change}>
      <Terms
        terms={[
          ['Suspect prices', maxMovePercent ? `More than ${maxMovePercent}% from the previous close` : off],
          ['Quiet feeds', staleAfterSeconds ? `Silent for ${staleAfterSeconds} seconds` : off],
          ['Official closes', waitForCloses ? 'The automatic close waits for them' : off],
          ['Four eyes', fourEyes ? 'Decisions need the approval of a second key' : off],
          ['Reason', [reason, ' ', <EventLink position={position} />]],
        ]}
      />
    </Panel>
  );
}
