/** Works each answer out once, so that a chain can be written as its formula, in terms of the day before. */
export function remembered<Keys extends (string | undefined)[], Answer>(work: (...keys: Keys) => Answer) {
  const answers = new Map<string, Answer>();
  return (...keys: Keys): Answer => {
    const key = keys.join(' ').trim();
    if (!answers.has(key)) answers.set(key, work(...keys));
    return answers.get(key)!;
  };
}
