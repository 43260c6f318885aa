import type { VNode } from 'preact';

/** An entry of the menu, with the page that it opens. */
export interface Section {
  readonly label: string;
  /** The first parts of its pages' addresses. The menu opens the first. */
  readonly pages: readonly string[];
  readonly render?: (page: string, subject: string) => VNode;
}
