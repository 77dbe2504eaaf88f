import cluster, { type Worker } from 'node:cluster';
import { once } from 'node:events';
import { EdgewayError } from '../../engine/index.js';
import { say } from './print.js';

const PORT_VARIABLE = 'EDGEWAY_WORKER_PORT';
const STOP = 'stop';

/** The port to listen on, in a process that `startWorkers` started. */
export function workerPort(): number | undefined {
  const port = cluster.isWorker ? process.env[PORT_VARIABLE] : undefined;
  return port === undefined ? undefined : Number(port);
}

/** After the first signal the next one has its usual effect, for whoever will not wait. */
export function stopSignal(): Promise<void> {
  return new Promise((resolve) => {
    const stop = (): void => {
      process.off('SIGINT', stop).off('SIGTERM', stop);
      resolve();
    };
    process.on('SIGINT', stop).on('SIGTERM', stop);
    // A terminal signals every process of the group, so the primary asks by message rather than signal them twice.
    if (workerPort() !== undefined) process.on('message', (message) => message === STOP && resolve());
  });
}

export function leaveCluster(): void {
  if (workerPort() !== undefined) cluster.worker?.disconnect();
}

/** Runs this command again in `count` processes that share the port, and replaces any that dies. Returns what ends them. */
export async function startWorkers(count: number, port: number): Promise<() => Promise<void>> {
  const workers = new Set<Worker>();
  let isStopping = false;
  const start = (): Promise<void> =>
    new Promise((resolve, reject) => {
      const worker = cluster.fork({ [PORT_VARIABLE]: String(port) });
      let hasListened = false;
      workers.add(worker);
      // A message to a worker that is leaving anyway may find its channel closed.
      worker.on('error', () => undefined);
      worker.once('listening', () => {
        hasListened = true;
        if (isStopping) worker.send(STOP);
        resolve();
      });
      worker.once('exit', (status, signal) => {
        workers.delete(worker);
        if (!hasListened) reject(new EdgewayError('UNAVAILABLE', 'A worker could not start.'));
        else if (!isStopping && status !== 0) {
          say(`A worker ended with ${signal ?? `status ${status}`}; starting another.`);
          start().catch((error: Error) => say(error.message));
        }
      });
    });
  const stop = async (): Promise<void> => {
    isStopping = true;
    const exits = [...workers].map((worker) => once(worker.process, 'exit').catch(() => undefined));
    for (const worker of workers) worker.send(STOP);
    await Promise.all(exits);
  };
  await Promise.all(Array.from({ length: count }, start)).catch(async (error) => {
    await stop();
    throw error;
  });
  return stop;
}
