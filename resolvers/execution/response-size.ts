import { EdgewayError } from '../../engine/index.js';

/** Refuses a response as soon as it is known to be too large, which is before its text exists. */
export class ResponseSize {
  private least = 0;

  constructor(private readonly maxBytes: number) {}

  /** Adds to a lower bound, which counts each distinct row once. */
  add(bytes: number): void {
    this.least += bytes;
    this.check(this.least);
  }

  check(bytes: number): void {
    if (bytes <= this.maxBytes) return;
    const limit = `${this.maxBytes.toLocaleString('en-US')} bytes`;
    const advice = 'ask for less with first or a connection, or raise --max-response-bytes';
    throw new EdgewayError('LIMIT_EXCEEDED', `The response would be larger than ${limit}; ${advice}.`);
  }
}
