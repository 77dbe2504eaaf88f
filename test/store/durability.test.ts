import { expect, test } from 'vitest';
import { serve } from '../support/commands.js';
import { dataOf, errorOf, fileOf, graphOf, scratch } from '../support/graphs.js';

const SCHEMA = `
  node Note { title: String @key  rank: I32? @unique }
  edge Cites: Note -> Note { page: I32? }`;

const create = (title) =>
  `mutation { createNote(input: {title: "${title}", cites: [{create: {title: "${title}+"}}]}) { title } }`;

test('nodes, edges, ids, versions, indexes and the schema are there after a restart', async () => {
  const directory = scratch();
  const first = await graphOf(SCHEMA, {}, directory);
  await dataOf(first, create('a'));
  await dataOf(first, 'mutation { updateNote(title: "a", input: {rank: 1}) { rank } }');
  const query = `{
    _model { text version }
    noteList { _id _version _createdAt citesIncoming { title } citesConnection { edges { edge { _id page } } } }
    ranked: noteList(where: {rank: {eq: 1}}) { title }
  }`;
  const before = await dataOf(first, query);
  expect(before).toMatchObject({ noteList: [{ _version: 2 }, { _version: 1 }], ranked: [{ title: 'a' }] });
  await first.close();

  const second = await graphOf(undefined, {}, directory);
  expect(await dataOf(second, query)).toEqual(before);
  expect((await errorOf(second, 'mutation { createNote(input: {title: "b", rank: 1}) { rank } }')).code).toBe(
    'ALREADY_EXISTS',
  );
  await dataOf(second, create('b'));
  expect((await dataOf(second, query)).noteList.slice(0, 2)).toEqual(before.noteList);
});

test('closing waits for the writes under way', async () => {
  const directory = scratch();
  const graph = await graphOf(SCHEMA, {}, directory);
  const writes = ['a', 'b', 'c'].map((title) => dataOf(graph, create(title)));
  await Promise.all([graph.close(), ...writes]);
  expect((await graphOf(undefined, {}, directory)).stats()).toEqual({ nodes: { Note: 6 }, edges: { Cites: 3 } });
});

test('every acknowledged write outlives kill -9 among other writes, and none is there in part', async () => {
  const line = [fileOf('a.pg', SCHEMA), '--db', scratch()];
  const acknowledged = [];
  for (const round of [1, 2, 3]) {
    const server = await serve(line);
    const client = async (name) => {
      for (let at = 0; at < 1000; at++) {
        const title = `${round}${name}${at}`;
        const response = await server.execute(create(title)).catch(() => undefined);
        if (!response) return;
        expect(response).toEqual({ data: { createNote: { title } } });
        if (acknowledged.push(title) >= round * 30) await server.stop('SIGKILL');
      }
    };
    await Promise.all(['a', 'b', 'c', 'd'].map(client));
  }
  const { noteList } = await dataOf(await serve(line), '{ noteList { title citesCount citesIncomingCount } }');
  expect(acknowledged.length).toBeGreaterThanOrEqual(90);
  expect(noteList.map(({ title }) => title)).toEqual(expect.arrayContaining(acknowledged));
  expect(noteList.filter((note) => note.citesCount + note.citesIncomingCount !== 1)).toEqual([]);
});
