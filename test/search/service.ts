import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { expect, onTestFinished, vi } from 'vitest';
import { dataOf, graphOf } from '../support/graphs.js';
import { PATIENCE } from './points.js';

export const NOTES = 'node Note { k: I32 @key  text: String?  other: I32?  v: Vector(3) @embed(text) }';

/** Stands in for a model: how many of the letters a and b a text has, and its length. */
export const vectorOf = (text) => [text.split('a').length - 1, text.split('b').length - 1, text.length];

export const refusal = (status, message = 'No.', headers = {}) => ({ status, headers, body: { error: { message } } });

/**
 * A server that speaks OpenAI's embeddings protocol, with its limits on a request. It answers in reverse order, which
 * `index` allows. `intercept` may wait, and may return another answer: `{status, headers, body}`.
 */
export async function embeddingService() {
  const service = { requests: [], intercept: () => undefined, vectorOf };
  function answerTo({ path, model, input, dimensions }) {
    if (path !== '/v1/embeddings') return refusal(404);
    if (typeof model !== 'string' || input.length > 2048 || input.length === 0 || input.includes(''))
      return refusal(400);
    const data = input.map((text, index) => ({
      object: 'embedding',
      index,
      embedding: service.vectorOf(text).slice(0, dimensions),
    }));
    return { body: { object: 'list', data: data.reverse(), model, usage: { prompt_tokens: 1, total_tokens: 1 } } };
  }
  const server = createServer(async (incoming, response) => {
    const request = {
      ...(await json(incoming)),
      path: incoming.url,
      key: incoming.headers.authorization,
      at: performance.now(),
    };
    service.requests.push(request);
    const { status = 200, headers, body } = (await service.intercept(request)) ?? answerTo(request);
    response.writeHead(status, { 'content-type': 'application/json', ...headers }).end(JSON.stringify(body));
  });
  const listen = (port) => once(server.listen(port, '127.0.0.1'), 'listening');
  const stop = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  await listen(0);
  onTestFinished(stop);
  const { port } = server.address();
  const url = `http://127.0.0.1:${port}/v1`;
  return Object.assign(service, {
    stop,
    restart: () => listen(port),
    texts: () => service.requests.flatMap(({ input }) => input),
    options: { url, model: 'small', key: 'sk-test' },
    env: { EDGEWAY_EMBED_URL: url, EDGEWAY_EMBED_MODEL: 'small', EDGEWAY_EMBED_KEY: 'sk-test' },
  });
}

/** A graph that uses a new service, and the warnings that it logs. */
export async function embedded(schema = NOTES, directory?) {
  const warnings = [];
  const spy = vi.spyOn(console, 'warn').mockImplementation((message) => warnings.push(message));
  onTestFinished(() => spy.mockRestore());
  const service = await embeddingService();
  return { service, warnings, graph: await graphOf(schema, { embeddings: service.options }, directory) };
}

export const put = (executor, ...input) =>
  dataOf(executor, 'mutation ($input: [NoteUpsertInput!]!) { upsertNoteMany(input: $input) { k } }', { input });

export const notesOf = (...texts) => texts.map((text, k) => ({ k, text }));

export const vectorsIn = async (executor) => (await dataOf(executor, '{ noteList { v } }')).noteList.map(({ v }) => v);

/** Waits for the notes to have these vectors. A string stands for its own. */
export const expectVectors = (executor, vectors, patience = PATIENCE) =>
  expect
    .poll(() => vectorsIn(executor), patience)
    .toEqual(vectors.map((it) => (typeof it === 'string' ? vectorOf(it) : it)));
