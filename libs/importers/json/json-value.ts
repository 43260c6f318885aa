import { LIMITS, type Problem, quoted } from '#events';

export type Parsed = { readonly value: unknown } | Omit<Problem, 'file' | 'line'>;

/** The place of the quote that closes the string opened at `start`, or the end of the text. */
function stringEnd(text: string, start: number): number {
  let place = start + 1;
  while (place < text.length && text[place] !== '"') place += text[place] === '\\' ? 2 : 1;
  return place;
}

/** What JSON.parse lets through: deep nesting, and a key given twice, of which it would keep the last. */
function structureFault(text: string): Parsed | undefined {
  const open: Set<string>[] = [];
  let [start, end] = [0, 0];
  for (let place = 0; place < text.length; place++) {
    const character = text[place];
    if (character === '"') [start, end] = [place, (place = stringEnd(text, place))];
    else if (character === '}' || character === ']') open.pop();
    else if (character === '{' || character === '[') {
      if (open.push(new Set()) > LIMITS.nesting)
        return { message: `It is nested more than ${LIMITS.nesting} deep.`, remedy: 'No fact needs that: flatten it.' };
    } else if (character === ':') {
      const written = text.slice(start + 1, end);
      const key = written.includes('\\') ? (JSON.parse(`"${written}"`) as string) : written;
      const keys = open.at(-1);
      if (keys?.has(key) && end > start)
        return { field: key.slice(0, 60), message: 'It is given twice.', remedy: 'Keep the one that is right.' };
      keys?.add(key);
      end = start;
    }
  }
  return undefined;
}

export function parseJson(text: string): Parsed {
  try {
    return structureFault(text) ?? { value: JSON.parse(text) as unknown };
  } catch (error) {
    const position = /position (\d+)/.exec(String(error))?.[1];
    return {
      message: `${quoted(text.trim())} is not valid JSON${position ? `, from character ${Number(position) + 1}` : ''}.`,
      remedy: 'Write each fact as one complete JSON object, with straight double quotes.',
    };
  }
}
