import { formatMoment, parseInstant } from '#events';
import type { ReportCellKind } from '../table';

const PLACES_SHOWN = 6;

/** With thousands separators. A long fraction is cut, not rounded, so that the digits shown are true ones. */
export function figureText(figure: string | number): string {
  const [whole = '', fraction = ''] = String(figure).split('.');
  const cut = fraction.length > PLACES_SHOWN ? `${fraction.slice(0, PLACES_SHOWN)}…` : fraction;
  return `${whole.replace(/\B(?=(\d{3})+$)/g, ',')}${cut && `.${cut}`}`;
}

/** A date as it is, and an instant on the clock of Paris. */
export function timeText(time: string): string {
  const moment = time.length > 10 ? parseInstant(time) : undefined;
  return moment ? formatMoment(moment).slice(0, 19).replace('T', ' ') : time;
}

export function cellText(kind: ReportCellKind, cell: string | null | undefined): string {
  if (!cell) return '';
  return kind === 'figure' ? figureText(cell) : kind === 'time' ? timeText(cell) : kind === 'event' ? `#${cell}` : cell;
}
