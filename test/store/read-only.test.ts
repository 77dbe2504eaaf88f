import { expect, test } from 'vitest';
import { errorOf, graphOf, scratch } from '../support/graphs.js';

test('readOnly refuses writes, also while the process has the store open for writing', async () => {
  const directory = scratch();
  const writer = await graphOf('node Note { slug: String @key }', {}, directory);
  const reader = await graphOf(undefined, { readOnly: true }, directory);
  expect(await errorOf(reader, 'mutation { createNote(input: {slug: "a"}) { slug } }')).toEqual({
    code: 'UNAVAILABLE',
    message: 'The store is open for reading only.',
  });
  expect(writer.stats().nodes).toEqual({ Note: 0 });
});
