import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';
import { clientOf } from './graphs.js';

const MAIN = fileURLToPath(new URL('../../dist/gateway/cli/main.js', import.meta.url));

export function start(args, { env, cwd } = {}) {
  const child = spawn(process.execPath, [MAIN, ...args], { cwd, env: { ...process.env, ...env } });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => {
      output[name] += text;
    });
  }
  const ended = once(child, 'close').then(([status]) => ({ status, ...output }));
  return { child, output, ended };
}

/** Runs the built command line to its end. */
export function edgeway(args, options = {}) {
  const { child, ended } = start(args, options);
  child.stdin.end(options.input);
  return ended;
}

/** Runs `edgeway serve` on a free port until `stop` or the end of the test. */
export async function serve(args, options = {}) {
  const { child, output, ended } = start(['serve', '--port', '0', ...args], options);
  const stop = (signal = 'SIGTERM') => {
    child.kill(signal);
    return ended;
  };
  onTestFinished(() => stop('SIGKILL'));
  const failed = ended.then(({ stderr }) => new Error(`serve ended before it answered:\n${stderr}`));
  const first = await Promise.race([once(child.stdout, 'data'), failed]);
  if (first instanceof Error) throw first;
  return { ...clientOf(first[0].trim()), output, stop, pid: child.pid };
}
