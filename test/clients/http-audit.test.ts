import { auditServer } from 'graphql-http';
import { expect, test } from 'vitest';
import { serve } from '../support/commands.js';
import { fileOf, scratch } from '../support/graphs.js';

test('a running server passes every MUST and SHOULD of the graphql-http audit', async () => {
  const { url } = await serve(['--db', scratch(), fileOf('schema.pg', 'node Note { title: String @key }')]);
  const required = (await auditServer({ url })).filter(({ name }) => /^(MUST|SHOULD) /.test(name));
  expect(required.length).toBeGreaterThan(30);
  expect(required.filter(({ status }) => status !== 'ok').map(({ name, reason }) => `${name}: ${reason}`)).toEqual([]);
});
