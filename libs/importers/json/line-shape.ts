import { isObject, isObservationType } from '#events';

/** V8 makes a longer substring a view of its source, which would keep a whole chunk of the file in memory. */
const LONGEST_COPIED = 12;

function detached(text: string | undefined = ''): string {
  return text.length > LONGEST_COPIED ? ` ${text}`.slice(1) : text;
}

const PLAIN_STRING = '"([^"\\\\\\x00-\\x1f]*)"';

/** Reads the lines of one type of price with one order of keys, several times faster than JSON.parse. */
export class LineShape {
  private readonly pattern: RegExp;
  private readonly isTrade: boolean;

  private constructor(
    private readonly type: string,
    private readonly keys: readonly string[],
  ) {
    const members = keys.map((key) => `"${key}": ?${key === 'type' ? `"${type}"()` : PLAIN_STRING}`);
    this.pattern = new RegExp(`\\{${members.join(', ?')}\\}\\n`, 'y');
    this.isTrade = keys.join() === 'type,instrument,at,price';
  }

  /** Names the shape of a parsed line, if it can have one. */
  static nameOf(value: unknown): string | undefined {
    if (!isObject(value) || typeof value['type'] !== 'string' || !isObservationType(value['type'])) return undefined;
    const keys = Object.keys(value);
    const isFlat = keys.length <= 8 && keys.every((key) => /^[a-zA-Z]{1,20}$/.test(key));
    return isFlat ? [value['type'], ...keys].join() : undefined;
  }

  static named(name: string): LineShape {
    const [type = '', ...keys] = name.split(',');
    return new LineShape(type, keys);
  }

  /** Where the line after the one just read starts. */
  get next(): number {
    return this.pattern.lastIndex;
  }

  read(text: string, start: number): object | undefined {
    this.pattern.lastIndex = start;
    const match = this.pattern.exec(text);
    if (match === null) return undefined;
    // An instant is parsed and dropped, so it may stay a view.
    if (this.isTrade)
      return { type: this.type, instrument: detached(match[2]), at: match[3], price: detached(match[4]) };
    const value: Record<string, string | undefined> = {};
    let group = 0;
    for (const key of this.keys) {
      const text = match[++group];
      value[key] = key === 'type' ? this.type : key === 'at' ? text : detached(text);
    }
    return value;
  }
}
