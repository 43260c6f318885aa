import { type FactLine, LIMITS, type Problems, type Refusal } from '#events';
import { mebibytes } from '../limits';
import { unreadable } from '../unreadable';
import { parseJson } from './json-value';
import { LineShape } from './line-shape';

/** Cuts text, given in pieces, into facts. */
export abstract class Splitter {
  /** The line that the next character is on. */
  line = 1;
  protected rest = '';

  constructor(
    protected readonly file: string,
    private readonly problems: Problems,
  ) {}

  abstract take(text: string): FactLine[];
  abstract end(): FactLine[];

  protected get stopped(): boolean {
    return this.problems.full;
  }

  protected checkLength(text: string, line: number): void {
    if (text.length * 3 <= LIMITS.lineBytes || Buffer.byteLength(text) <= LIMITS.lineBytes) return;
    const message = `The fact is longer than ${mebibytes(LIMITS.lineBytes)}.`;
    throw unreadable(this.file, message, 'Write one fact a line.', { line });
  }

  protected parse(text: string, line: number, facts: FactLine[]): unknown {
    this.checkLength(text, line);
    const parsed = parseJson(text);
    if (!('value' in parsed)) return this.problems.add({ file: this.file, line, ...parsed });
    facts.push({ line, value: parsed.value });
    return parsed.value;
  }
}

const SHAPES_KEPT = 6;

export class LineSplitter extends Splitter {
  private readonly shapeNames = new Set<string>();
  private readonly shapes: LineShape[] = [];

  take(piece: string): FactLine[] {
    const facts: FactLine[] = [];
    // The unfinished line is read apart, since joining it to the piece would copy the piece.
    const first = piece.indexOf('\n') + 1;
    if (first === 0) this.rest += piece;
    else {
      this.readLines(this.rest + piece.slice(0, first), 0, facts);
      this.rest = piece.slice(this.readLines(piece, first, facts));
    }
    if (!this.stopped) this.checkLength(this.rest, this.line);
    return facts;
  }

  end(): FactLine[] {
    return this.take('\n');
  }

  private readLines(text: string, from: number, facts: FactLine[]): number {
    let start = from;
    lines: for (; ; this.line++) {
      for (const shape of this.shapes) {
        const value = shape.read(text, start);
        if (value === undefined || shape.next - start > LIMITS.lineBytes / 3) continue;
        facts.push({ line: this.line, value });
        start = shape.next;
        continue lines;
      }
      const end = text.indexOf('\n', start);
      if (end < 0 || this.stopped) return start;
      const written = text.slice(start, end).trim();
      if (written !== '' && written !== '\x1a') this.learn(this.parse(written, this.line, facts));
      start = end + 1;
    }
  }

  private learn(value: unknown): void {
    const name = LineShape.nameOf(value);
    if (name === undefined || this.shapeNames.has(name)) return;
    if (this.shapes.length === SHAPES_KEPT) {
      this.shapeNames.clear();
      this.shapes.length = 0;
    }
    this.shapeNames.add(name);
    this.shapes.unshift(LineShape.named(name));
  }
}

/** For a JSON array of facts, and for facts that are each spread over several lines. */
export class ValueSplitter extends Splitter {
  private inArray = false;
  private depth = 0;
  private inString = false;
  private escaped = false;
  private firstLine = 1;

  take(text: string): FactLine[] {
    const facts: FactLine[] = [];
    let start = 0;
    for (let place = 0; place < text.length && !this.stopped; place++) {
      const character = text.charAt(place);
      if (character === '\n') this.line++;
      if (this.inString) {
        this.inString = this.escaped || character !== '"';
        this.escaped = !this.escaped && character === '\\';
      } else if (this.depth === 0) {
        this.between(character);
        start = place;
      } else if (character === '"') this.inString = true;
      else if (character === '{') this.depth++;
      else if (character === '}' && --this.depth === 0) {
        this.parse(this.rest + text.slice(start, place + 1), this.firstLine, facts);
        this.rest = '';
      }
    }
    if (this.depth > 0) this.checkLength((this.rest += text.slice(start)), this.firstLine);
    return facts;
  }

  end(): FactLine[] {
    if (this.depth > 0 || this.inArray) throw this.fault('The JSON stops before its closing bracket.');
    return [];
  }

  private between(character: string): void {
    if (character === '{') [this.depth, this.firstLine] = [1, this.line];
    else if (character === (this.inArray ? ']' : '[')) this.inArray = !this.inArray;
    else if (character.trim() !== '' && character !== '\x1a' && !(character === ',' && this.inArray))
      throw this.fault(`${JSON.stringify(character)} stands where a fact should start.`);
  }

  private fault(message: string): Refusal {
    const remedy = 'Give one JSON object a line, or one whole array of objects.';
    return unreadable(this.file, message, remedy, { line: this.line });
  }
}
