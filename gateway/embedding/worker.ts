import { setTimeout } from 'node:timers/promises';
import {
  type Database,
  EdgewayError,
  type EmbeddingBatch,
  keyedId,
  storeVectors,
  type VectorField,
  wantedVectors,
} from '../../engine/index.js';
import { type EmbeddingService, LONGEST_TEXT, ServiceFault } from './service.js';

/** OpenAI takes 2,048 inputs and 300,000 tokens a request. A local model needs smaller ones to answer in time. */
const MOST_TEXTS = 64;
const MOST_CHARACTERS = 100_000;
const SHORTEST_CUT = 256;
const TIMEOUT_MS = 120_000;
const FIRST_PAUSE_MS = 250;
const LONGEST_PAUSE_MS = 60_000;

/** Computes the vectors that `@embed` wants. What is wanted is in the store, so any process can take the work up. */
export class EmbeddingWorker {
  private readonly stopping = new AbortController();
  /** Texts that the service refuses, which must not hold up the others. */
  private readonly refused = new Set<string>();
  private running: Promise<void> | undefined;
  private isDue = false;
  private unwatch: (() => void) | undefined;

  constructor(
    private readonly database: Database,
    private readonly service: EmbeddingService,
    private readonly warn: (message: string) => void,
  ) {}

  /** Goes on in the background until `stop`. */
  start(): void {
    const wake = (): void => {
      this.isDue = true;
      this.running ??= (async () => {
        while (this.isDue && !this.stopping.signal.aborted) {
          this.isDue = false;
          await this.drain(Number.POSITIVE_INFINITY).catch(console.error);
        }
      })().finally(() => {
        this.running = undefined;
      });
    };
    this.unwatch ??= this.database.onCommit(wake);
    wake();
  }

  async stop(): Promise<void> {
    this.unwatch?.();
    this.stopping.abort();
    await this.running;
  }

  /** Works until nothing is wanted, or it has failed `tries` times in a row. */
  async drain(tries: number, onBatch?: (size: number) => void): Promise<void> {
    const { signal } = this.stopping;
    let [failures, lastMessage] = [0, ''];
    while (!signal.aborted) {
      const batches = this.database.peek((view) =>
        wantedVectors(
          view,
          MOST_TEXTS,
          (field, text) => this.refused.size > 0 && this.refused.has(refusalOfText(field, text)),
        ),
      );
      if (batches.length === 0) return;
      const faults: EdgewayError[] = [];
      for (const batch of batches) {
        await this.compute(batch).then(onBatch, (error) =>
          error instanceof EdgewayError ? faults.push(error) : Promise.reject(error),
        );
      }
      const [fault] = faults;
      failures = faults.length === batches.length ? failures + 1 : 0;
      if (!fault || signal.aborted) continue;
      const isLast = failures >= tries;
      if (isLast || (!Number.isFinite(tries) && fault.message !== lastMessage)) this.warn(fault.message);
      if (isLast) return;
      lastMessage = fault.message;
      const pause = Math.max(
        FIRST_PAUSE_MS * 2 ** failures * (0.5 + Math.random() / 2),
        fault instanceof ServiceFault ? fault.retryAfterMs : 0,
      );
      await setTimeout(Math.min(pause, LONGEST_PAUSE_MS), undefined, { signal, ref: Number.isFinite(tries) }).catch(
        () => undefined,
      );
    }
  }

  private async compute({ type, field, wanted: all }: EmbeddingBatch): Promise<number> {
    let characters = 0;
    const wanted = all.filter(({ text }) => {
      characters += Math.min(text.length, LONGEST_TEXT);
      return characters <= MOST_CHARACTERS;
    });
    const vectors = await this.embedAll(
      wanted.map(({ text }) => text.slice(0, LONGEST_TEXT)),
      field,
    );
    await this.database.transact((transaction) => storeVectors(transaction, { type, field, wanted }, vectors));
    for (const { text } of wanted.filter((_, at) => !vectors[at])) {
      this.refused.add(refusalOfText(field, text));
      this.warn(`The embeddings service refuses a text for ${field.property.label}, so that vector stays absent.`);
    }
    return wanted.length;
  }

  /** A batch that is refused is halved to find the text at fault, and that text is halved in case it is too long. */
  private async embedAll(
    texts: readonly string[],
    field: VectorField,
    isServiceSound = false,
  ): Promise<(Float32Array | undefined)[]> {
    const ask = (input: readonly string[]): Promise<Float32Array[]> =>
      this.service.embed(input, field, AbortSignal.any([this.stopping.signal, AbortSignal.timeout(TIMEOUT_MS)]));
    try {
      return await ask(texts);
    } catch (error) {
      if (!(error instanceof ServiceFault && error.isAboutInput)) throw error;
    }
    // A service that refuses even this has another complaint, such as an unknown model.
    if (!isServiceSound) await ask(['text']);
    const [only = ''] = texts;
    if (texts.length === 1)
      return only.length < SHORTEST_CUT * 2
        ? [undefined]
        : this.embedAll([only.slice(0, only.length / 2)], field, true);
    const half = texts.length >>> 1;
    return [
      ...(await this.embedAll(texts.slice(0, half), field, true)),
      ...(await this.embedAll(texts.slice(half), field, true)),
    ];
  }
}

const refusalOfText = ({ embedding }: VectorField, text: string): string => keyedId(String(embedding?.id), text);
