import { expect, test } from 'vitest';
import { read } from '../access/callers.js';
import { graphOf } from '../support/graphs.js';
import { importInto, lostValues, numeral } from './documents.js';

/** Imports each row by itself, and gives the last report. */
async function oneByOne(...rows) {
  const graph = await graphOf();
  const reports = [];
  for (const [serial, row] of rows.entries())
    reports.push(await importInto(graph, 'row.json', [{ serial, ...row }], { keys: ['Row.serial'] }));
  return { graph, report: reports.at(-1) };
}

test.for([
  ['I32', 'I64', 1, numeral('9007199254740993')],
  ['I32', 'F64', 1, 0.5],
  ['I64', 'Decimal', numeral('9007199254740993'), 0.5],
  ['I32', 'String', 1, 'a'],
  ['Date', 'DateTime', '2025-03-01', '2025-03-01T10:00:00Z'],
  ['Date', 'String', '2025-03-01', 'soon'],
  ['[I32]', '[F64]', [1], [0.5]],
  ['Bool', 'Json', true, 'a'],
  ['I64', 'Json', numeral('9007199254740993'), { a: 1 }],
  ['String', 'I32', null, 1],
])('%s becomes %s, and keeps its values', async ([was, is, first, second]) => {
  const { graph, report } = await oneByOne({ v: first }, { v: second });
  expect(report.warnings[0]).toBe(`$[0].v: Row.v changes from ${was} to ${is}.`);
  expect(await lostValues(graph, 'rowList', [{ v: first }, { v: second }])).toEqual([]);
});

test('a key that is widened still finds its nodes', async () => {
  const { graph } = await oneByOne({ v: 'a' }, { serial: 'x' }, { serial: 0, v: 'b' });
  expect(await read(graph, 'rowList { serial v }')).toEqual([
    { serial: '0', v: 'b' },
    { serial: 'x', v: null },
  ]);
});

test('one object becomes a list when an array comes', async () => {
  const { graph } = await oneByOne({ v: { a: 1 } }, { v: [{ a: 2 }, { a: 3 }] });
  expect(await read(graph, 'rowList { v { a } }')).toEqual([{ v: [{ a: 1 }] }, { v: [{ a: 2 }, { a: 3 }] }]);
});

test('a key that was only ever null or empty becomes an edge when objects come', async () => {
  const { graph } = await oneByOne({ many: [], one: null }, { many: [{ a: 1 }], one: { a: 2 } });
  expect(await read(graph, 'rowList { many { a } one { a } }')).toEqual([
    { many: [], one: null },
    { many: [{ a: 1 }], one: { a: 2 } },
  ]);
});

test('a plain value under the key of an edge gets a property of its own, and a warning', async () => {
  const { graph, report } = await oneByOne({ v: { a: 1 } }, { v: 'b' });
  expect(await read(graph, 'rowList { v { a } v2 }')).toEqual([
    { v: { a: 1 }, v2: null },
    { v: null, v2: 'b' },
  ]);
  expect(report.warnings).toEqual([
    '$[0].v: "v" is an edge of Row, so its values that are no objects go into a property beside it.',
  ]);
});

test('a cleaned key keeps its name when the key that is spelled so comes later', async () => {
  const { graph } = await oneByOne({ 'first-name': 'a' }, { firstName: 'b' }, { firstName: 'c', 'first-name': 'd' });
  expect(await read(graph, 'rowList { firstName firstName2 }')).toEqual([
    { firstName: 'a', firstName2: null },
    { firstName: null, firstName2: 'b' },
    { firstName: 'd', firstName2: 'c' },
  ]);
});

test('a newcomer never takes a generated name', async () => {
  const rows = [{ tags: [{ a: 1 }] }, { tagsCount: 9, rowList: { a: 2 }, rowWhere: { a: 3 } }];
  const { graph } = await oneByOne(...rows);
  expect(await read(graph, 'rowList { tagsCount }')).toEqual([{ tagsCount: 1 }, { tagsCount: 0 }]);
  expect(graph.graphqlSchema().getType('RowWhere').getFields()).toHaveProperty('_and');
  expect(await lostValues(graph, 'rowList', rows)).toEqual([]);
});

test('nodes without a key are added again, with a warning', async () => {
  const graph = await graphOf();
  await importInto(graph, 'row.json', [{ a: 1 }]);
  const { warnings } = await importInto(graph, 'row.json', [{ a: 1 }]);
  expect(warnings).toEqual(['Row has no key, so these are added beside the 1 stored node.']);
  expect(graph.stats().nodes).toEqual({ Row: 2 });
});
