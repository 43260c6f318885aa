import { compareText, type Day } from '#events';
import { filingsOf, type Known, type Topic } from '#methodology';
import { countWhile } from '../search';

const NONE: readonly Known[] = [];

/** Reference facts by topic and subject, in order of their day and then of their first appending. */
export class Filing {
  private readonly topics = new Map<Topic, Map<string, Known[]>>();

  add(known: Known): void {
    for (const [topic, subject] of filingsOf(known.fact)) {
      const subjects = this.topics.get(topic) ?? new Map<string, Known[]>();
      const list = subjects.get(subject) ?? [];
      this.topics.set(topic, subjects.set(subject, list));
      list.splice(
        countWhile(list, (other) => compareKnown(other, known) < 0),
        0,
        known,
      );
    }
  }

  between(topic: Topic, subject: string, after: Day, through: Day): readonly Known[] {
    const list = this.topics.get(topic)?.get(subject);
    if (list === undefined) return NONE;
    const [start, end] = [countWhile(list, ({ day }) => day <= after), countWhile(list, ({ day }) => day <= through)];
    return start < end ? list.slice(start, end) : NONE;
  }

  subjects(topic: Topic): Iterable<string> {
    return this.topics.get(topic)?.keys() ?? [];
  }
}

export function compareKnown(a: Known, b: Known): number {
  return compareText(a.day, b.day) || a.origin - b.origin;
}
