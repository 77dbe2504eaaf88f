import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { type ClientRequest, get, type IncomingMessage, request } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { remove, scratch } from '../harness/directories.js';
import type { Case } from '../harness/report.js';
import { milliseconds, requireSame } from '../harness/rounds.js';
import { memoryProbe, serve } from '../sides/edgeway.js';

async function responseTo(sent: ClientRequest): Promise<IncomingMessage> {
  const [response] = (await once(sent, 'response')) as [IncomingMessage];
  if (response.statusCode !== 200) throw new Error(`${sent.path} got ${response.statusCode}: ${await text(response)}`);
  return response;
}

/** The seconds for a blob to go up and come down on a new server, and that server's peak MiB. */
async function roundTrip(mebibytes: number): Promise<{ seconds: number; peak: number }> {
  const directory = scratch();
  const schema = join(directory, 'schema.pg');
  writeFileSync(schema, 'node Document { content: Blob }');
  const probe = memoryProbe();
  const nodeFlags = [...probe.nodeFlags, '--max-old-space-size=512'];
  const server = await serve(join(directory, 'store'), [schema], { ...probe, nodeFlags });
  const [sent, received] = [createHash('sha1'), createHash('sha1')];
  function* parts(): Generator<Buffer> {
    for (let count = 0; count < mebibytes; count++) {
      const part = randomBytes(2 ** 20);
      sent.update(part);
      yield part;
    }
  }
  const elapsed = await milliseconds(async () => {
    const headers = { 'content-type': 'application/octet-stream' };
    const upload = request(new URL('/blobs', server.url), { method: 'POST', headers });
    const [response] = await Promise.all([responseTo(upload), pipeline(parts, upload)]);
    const { _id } = JSON.parse(await text(response));
    for await (const part of await responseTo(get(new URL(`/blobs/${_id}`, server.url)))) received.update(part);
  });
  requireSame('The blob', [sent.digest('hex'), received.digest('hex')]);
  await server.stop();
  remove(directory);
  return { seconds: elapsed / 1000, peak: probe.peak() };
}

/** Memory counts as constant if a blob of four times the size takes at most half as much again. */
export const blob: Case = async ({ scale }, report) => {
  const quarter = Math.ceil(128 * Math.min(scale, 2));
  const [small, large] = [await roundTrip(quarter), await roundTrip(quarter * 4)];
  const work = `A ${quarter * 4} MiB blob up and down`;
  report.add({ work, unit: 's', figures: [large.seconds] });
  report.add({
    work: `${work}: peak heap and buffers`,
    unit: 'MiB',
    figures: [large.peak],
    against: { name: `A ${quarter} MiB blob`, figures: [small.peak] },
    target: { atMost: 1.5 },
  });
};
