import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { createGateway, openGraph } from '../../gateway/index.js';

/** A directory that is removed when the test ends. */
export function scratch() {
  const directory = mkdtempSync(join(tmpdir(), 'edgeway-test-'));
  onTestFinished(() => rmSync(directory, { recursive: true, force: true }));
  return directory;
}

/** Writes a file into a new scratch directory. An array is written as JSON Lines. */
export function fileOf(name, content) {
  const path = join(scratch(), name);
  writeFileSync(path, Array.isArray(content) ? content.map((line) => JSON.stringify(line)).join('\n') : content);
  return path;
}

/** A graph on a new store, closed when the test ends. */
export async function graphOf(schema, options = {}, directory = scratch()) {
  const graph = await openGraph(directory, { schema, ...options });
  onTestFinished(() => graph.close());
  return graph;
}

/** The data of an operation that must succeed. */
export async function dataOf(executor, operation, variables?, options?) {
  const { data, errors } = await executor.execute(operation, variables, options);
  expect(errors).toBeUndefined();
  return data;
}

/** The code and message of an operation that must fail with one error. */
export async function errorOf(executor, operation, variables?, options?) {
  const { errors } = await executor.execute(operation, variables, options);
  expect(errors).toHaveLength(1);
  return { code: errors[0].extensions?.code, message: errors[0].message };
}

/** Executes over HTTP, so that `dataOf` and `errorOf` work on a server as on a graph. */
export function clientOf(url, headers = {}) {
  return {
    url,
    async execute(query, variables?, { operationName, explain } = {}) {
      const body = JSON.stringify({ query, variables, operationName, extensions: explain && { explain } });
      const response = await fetch(url, {
        method: 'POST',
        headers: { 'content-type': 'application/json', ...headers },
        body,
      });
      return response.json();
    },
  };
}

/** Serves a graph on a free loopback port until the test ends. */
export async function serverOf(graph, options = { open: true }) {
  const server = createServer(createGateway(graph, options));
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => new Promise((resolve) => server.close(resolve).closeAllConnections()));
  return clientOf(`http://127.0.0.1:${server.address().port}/graphql`);
}
