import { remembered } from './remembered';

/** A fact as it is imported. Its instant, if it has one, must be written with the Paris offset. */
export type Fact = Record<string, any>;

/** The facts of a type, or only those with a value in a field. They keep the order in which they were given. */
export type Facts = (type: string, field?: string, value?: string) => Fact[];

export const lookUpIn = (all: Fact[]): Facts => {
  const ofType = remembered((type: string) => all.filter((fact) => fact.type === type));
  return remembered((type: string, field?: string, value?: string) =>
    ofType(type).filter((fact) => !field || fact[field] === value),
  );
};

/** The fact whose field is greatest without passing a limit. Of equals, the one given later wins. */
export function latest(facts: Fact[], field: string, limit: string) {
  let found: Fact | undefined;
  for (const fact of facts) {
    if (fact[field]?.slice(0, limit.length) <= limit && !(found && found[field] > fact[field])) found = fact;
  }
  return found;
}

/** The last of a day's ticks by a time. None counts before the market opens. */
export function lastTick(ticks: Fact[], day: string, time: string, opens = '00:00:00') {
  const tick = latest(ticks, 'at', `${day}T${time}`);
  return tick && tick.at >= `${day}T${opens}` ? tick : undefined;
}

/** For each key, the latest announcement made by a day. */
export function standing(announcements: Fact[], key: string, day = '9999') {
  const keys = new Set(announcements.map((fact) => fact[key]));
  const about = (value: string) => announcements.filter((fact) => fact[key] === value);
  return [...keys].flatMap((value) => latest(about(value), 'announcedOn', day) ?? []);
}
