import { EdgewayError, type Problem } from '../errors.js';
import { counted, describeProblem, didYouMean } from '../wording.js';
import type { Name, Place } from './syntax.js';

const MOST_SHOWN = 50;
const EXCERPT_RADIUS = 100;

interface Finding {
  readonly place: Place;
  readonly message: string;
}

function locate({ place: { source, offset }, message }: Finding): { problem: Problem; excerpt: string } {
  const before = source.text.slice(0, offset).split(/\r\n|\r|\n/);
  const lead = before.at(-1) ?? '';
  const rest = source.text.slice(offset, offset + EXCERPT_RADIUS).split(/[\r\n]/)[0];
  const shown = lead.slice(-EXCERPT_RADIUS);
  const printable = `${shown}${rest}`.replace(/\p{Cc}/gu, ' ');
  return {
    problem: { file: source.file, line: before.length, column: [...lead].length + 1, message },
    excerpt: `    ${printable}\n    ${' '.repeat([...shown].length)}^`,
  };
}

/** Gathers what is wrong with a schema, so that one run reports all of it. */
export class Diagnostics {
  /** Names whose declarations had an error. Calling them unknown as well would only mislead. */
  readonly damaged = new Set<string>();
  private readonly errors = new Map<string, Finding>();
  private readonly cautions = new Map<string, Finding>();

  error(place: Place, message: string): void {
    this.errors.set(`${place.offset} ${message}`, { place, message });
  }

  warn(place: Place, message: string): void {
    this.cautions.set(`${place.offset} ${message}`, { place, message });
  }

  unknown(name: Name, message: string, candidates: Iterable<string>): void {
    if (!this.damaged.has(name.text)) this.error(name.place, message + didYouMean(name.text, candidates));
  }

  warnings(): string[] {
    return [...this.cautions.values()].map((finding) => describeProblem(locate(finding).problem));
  }

  throwErrors(): void {
    if (this.errors.size === 0) return;
    const inOrder = [...this.errors.values()].sort((a, b) => a.place.offset - b.place.offset);
    const shown = inOrder.slice(0, MOST_SHOWN).map(locate);
    const lines = shown.map(({ problem, excerpt }) => `${describeProblem(problem)}\n${excerpt}`);
    throw new EdgewayError(
      'SCHEMA_INVALID',
      [`The schema has ${counted(this.errors.size, 'error')}.`, ...lines].join('\n'),
      shown.map(({ problem }) => problem),
    );
  }
}
