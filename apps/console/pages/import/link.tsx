import type { ComponentChildren, VNode } from 'preact';
import type { Me } from '../../api/answers';
import { hrefOf } from '../../shell/route';
import { useView } from '../../shell/view';

export const mayImport = ({ roles }: Me): boolean => roles.includes('feeder') || roles.includes('operator');

/** Opens the import with the kind of table chosen. */
export function ImportLink({ kind, children }: { kind: string; children: ComponentChildren }): VNode | null {
  return mayImport(useView().me) ? (
    <a class="button" href={hrefOf(['import'], { as: kind })}>
      {children}
    </a>
  ) : null;
}
