import type { RequestListener } from 'node:http';
import type { Command } from 'commander';
import { type DataFile, wasLoaded } from '../../engine/index.js';
import type { OpenGraph } from '../graph.js';
import { listen } from '../http/listen.js';
import { isLoopback } from '../http/open-mode.js';
import { addLimitOptions, dataFile, defineCommand, type StoreFlags, wholeNumber, withGraph } from './command.js';
import { print, say, summarizeLoad } from './print.js';
import { applyIfChanged, watchSchema } from './watch-schema.js';

interface Flags extends StoreFlags {
  readonly port: number;
  readonly host: string;
  readonly watch?: boolean;
  readonly cors?: string[];
}

async function loadNew(graph: OpenGraph, files: readonly DataFile[]): Promise<void> {
  const fresh: DataFile[] = [];
  for (const file of files) {
    if (await wasLoaded(graph.database, file)) say(`Skipped ${file.path}: this store has loaded it before.`);
    else fresh.push(file);
  }
  if (fresh.length > 0) summarizeLoad(await graph.load(fresh));
}

/** After the first signal the next one has its usual effect, for whoever will not wait. */
function stopSignal(): Promise<void> {
  return new Promise((resolve) => {
    const stop = (): void => {
      process.off('SIGINT', stop).off('SIGTERM', stop);
      resolve();
    };
    process.on('SIGINT', stop).on('SIGTERM', stop);
  });
}

async function serve(
  graph: OpenGraph,
  schema: string | undefined,
  data: readonly DataFile[],
  flags: Flags,
): Promise<void> {
  let handle: RequestListener = (_, response) => response.writeHead(503, { 'retry-after': '1' }).end();
  // The port is taken first, so that a long load does not end in the news that it is in use.
  const server = await listen((request, response) => handle(request, response), flags.host, flags.port);
  let endWatch: (() => Promise<void>) | undefined;
  try {
    if (schema) await applyIfChanged(graph, schema);
    if (schema && flags.watch) endWatch = watchSchema(graph, schema);
    await loadNew(graph, data);
    const { createGateway } = await import('../http/gateway.js');
    const gateway = createGateway(graph, { open: isLoopback(flags.host), cors: flags.cors });
    handle = (request, response) => {
      if (request.url === '/') response.writeHead(302, { location: '/graphql' }).end();
      else gateway(request, response);
    };
    const stopped = stopSignal();
    print(`${server.origin}/graphql`);
    say('Serving GraphQL and GraphiQL at that address. Press Ctrl-C to stop.');
    await stopped;
  } finally {
    await endWatch?.();
    await server.close();
  }
}

export function serveCommand(): Command {
  const command = defineCommand(
    'serve',
    'Apply a schema, load data, and serve the graph',
    'edgeway serve schema.pg airports.csv routes.csv',
  )
    .argument('[files...]', 'a schema (.pg) and data files, each as FILE or TYPE=FILE')
    .option('--port <port>', 'the port; 0 picks a free one', wholeNumber(0, 65_535), 4000)
    .option('--host <host>', 'the address to listen on', '127.0.0.1')
    .option('--watch', 'apply the schema again whenever its file changes')
    .option('--cors <origin>', 'let pages of this origin call the API; repeatable', (origin, all: string[] = []) => [
      ...all,
      origin,
    ]);
  return addLimitOptions(command).action(async (files: string[], flags: Flags) => {
    const [schema, another] = files.filter((file) => /\.pg$/i.test(file));
    if (another) command.error(`error: serve takes one schema, got ${schema} and ${another}`);
    if (flags.watch && !schema) command.error('error: --watch needs a schema file to watch');
    await withGraph(flags, {}, (graph) =>
      serve(graph, schema, files.filter((file) => file !== schema).map(dataFile), flags),
    );
  });
}
