import { expect, test } from 'vitest';
import { read } from '../access/callers.js';
import { refusalOf } from '../import/documents.js';
import { graphOf } from '../support/graphs.js';
import { FORMS, TABLES } from './forms.js';
import { edge, fields, folderOf, mappingOf, syncInto, tally, vertex } from './mappings.js';

async function synced(mapping, tables) {
  const graph = await graphOf();
  return { graph, report: await syncInto(graph, mapping, { tables: folderOf(tables) }) };
}

test.for(Object.keys(FORMS))('the %s form gives the graph, and a second sync changes nothing', async (form) => {
  const { graph } = await synced(FORMS[form], TABLES);
  expect(await read(graph, 'personList { id age knowsConnection { edges { node { id } edge { since } } } }')).toEqual([
    { id: 'ada', age: 36, knowsConnection: { edges: [{ node: { id: 'bo' }, edge: { since: '2020-05-01' } }] } },
    { id: 'bo', age: null, knowsConnection: { edges: [] } },
  ]);
  expect(await syncInto(graph, FORMS[form], { tables: folderOf(TABLES) })).toMatchObject({
    nodes: tally({ unchanged: 2 }),
    edges: tally({ unchanged: 1 }),
    declared: '',
  });
});

test('an edge with an id is found as Label[id]', async () => {
  const { graph } = await synced(FORMS.legacy, TABLES);
  const { updateKnowsEdge } = (
    await graph.execute('mutation { updateKnowsEdge(_id: "KNOWS[1]", input: {}) { since } }')
  ).data;
  expect(updateKnowsEdge).toEqual({ since: '2020-05-01' });
});

test('a many-to-one vertex is the distinct ids of all its sources', async () => {
  const source = (column) => ({ source: { table: 'trips' }, id: { fields: fields({ [column]: 'String' }) } });
  const mapping = mappingOf([{ label: 'Town', manyToOne: { sources: [source('start'), source('end')] } }]);
  const { graph } = await synced(mapping, { trips: 'start,end\nEly,Rye\nEly,Ely\nNA,\n' });
  expect(await read(graph, 'townList { start }')).toEqual([{ start: 'Ely' }, { start: 'NA' }, { start: 'Rye' }]);
});

test('a union keeps the first row of each key', async () => {
  const [node] = FORMS.v1.node;
  const unionDataSource = { enabled: true, input: [{ table: 'staff' }, { table: 'guests' }], dedupKey: ['id'] };
  const tables = { staff: 'id,age\na,1\n', guests: 'age,id\n2,a\n3,b\n' };
  const { graph } = await synced({ node: [{ ...node, dataSourceGroup: { unionDataSource } }] }, tables);
  expect(await read(graph, 'personList { age }')).toEqual([{ age: 1 }, { age: 3 }]);
});

test('composite ids join by value, whatever their members hold and however a number is spelled', async () => {
  const seat = { row: 'String', number: 'Long' };
  const mapping = mappingOf(
    [vertex('Seat', 'seats', seat)],
    [edge('Faces', 'faces', ['Seat', seat], ['Seat', { r: 'String', n: 'Int' }])],
  );
  const tables = { seats: 'row,number\n"a,1",2\na,12\n', faces: 'row,number,r,n\n"a,1",2.0,a,12\n' };
  const { graph } = await synced(mapping, tables);
  expect(await read(graph, 'node(id: "Seat[a, 12]") { ... on Seat { facesIncoming { row } } }')).toEqual({
    facesIncoming: [{ row: 'a,1' }],
  });
});

test('one label may join several pairs of vertices, whose ids may be equal', async () => {
  const id = { id: 'Int' };
  const owns = (label, table) => edge('Owns', table, ['Person', { owner: 'Int' }], [label, id], {}, id);
  const mapping = mappingOf(
    [vertex('Person', 'people', id), vertex('Car', 'cars', id), vertex('Boat', 'boats', id)],
    [owns('Car', 'cars'), owns('Boat', 'boats')],
  );
  const { graph } = await synced(mapping, { people: 'id\n1\n', cars: 'id,owner\n1,1\n', boats: 'id,owner\n1,1\n' });
  expect(await read(graph, 'person(id: 1) { owns { __typename } }')).toEqual({
    owns: [{ __typename: 'Car' }, { __typename: 'Boat' }],
  });
});

const listIn = (cell, type) =>
  synced(mappingOf([vertex('Row', 'rows', { id: 'Int' }, { list: `Array<${type}>` })]), {
    rows: `id,list\n1,"${cell.replaceAll('"', '""')}"\n`,
  });

test.for([
  ['["a\\n", "NULL", "b,c"]', 'String', ['a\n', 'NULL', 'b,c']],
  ['{a,"b, \\"c\\"",\'d\'}', 'String', ['a', 'b, "c"', "'d'"]],
  [`['a', "it's"]`, 'String', ['a', "it's"]],
  ['[a, b c]', 'String', ['a', 'b c']],
  ['{}', 'Int', []],
  ['[9007199254740993, -1]', 'Long', ['9007199254740993', '-1']],
])('the cell %s is a list', async ([cell, type, list]) => {
  expect(await read((await listIn(cell, type)).graph, 'rowList { list }')).toEqual([{ list }]);
});

test.for(['{a,NULL}', '[a,]', '{{a},{b}}', 'a;b'])('the cell %s is refused as a list', async (cell) => {
  expect(await refusalOf(listIn(cell, 'String'))).toEqual({
    code: 'BAD_USER_INPUT',
    message: expect.stringContaining('rows.csv:2: column "list": Row.list must be a '),
  });
});

test('a table that feeds nodes and edges gives no node with an empty key, and counts what it skips', async () => {
  const mapping = mappingOf(
    [vertex('Stop', 'mixed', { id: 'String' })],
    [edge('Next', 'mixed', ['Stop', { src: 'String' }], ['Stop', { dst: 'String' }])],
  );
  const { graph, report } = await synced(mapping, { mixed: 'id,src,dst\na,,\nb,,\n,a,b\n' });
  expect(graph.stats()).toEqual({ nodes: { Stop: 2 }, edges: { Next: 1 } });
  expect(Object.fromEntries(report.emptyRows)).toEqual({ Stop: 1, Next: 2 });
});

test.for([
  [
    '"toVertex":"Person"',
    '"toVertex":"Persons"',
    '$.graph.edges[0]: The edge KNOWS names the vertex "Persons", which is not declared. Did you mean Person?',
  ],
  ['"int"', '"itn"', '$.graph.vertices[0].oneToOne.attributes[0].type: There is no type "itn". Did you mean int?'],
  ['"fromId"', '"from"', '$.graph.edges[0].fromId.fields: This is missing.'],
  ['"oneToOne"', '"one"', '$.graph.vertices[0]: A vertex needs "oneToOne" or "manyToOne".'],
  ['"graph"', '"grape"', '$: A mapping has "graph", "vertices" or "node".'],
  [
    '"table":"people"',
    '"table":"people","whereClause":"age > 40"',
    '$.graph.vertices[0].oneToOne.tableSource.whereClause: whereClause is not supported, and to ignore it would show too much; map a view that has the filter instead.',
  ],
  [
    '"table":"people"',
    '"table":"people","rowLevelSecurity":{"enabled":true}',
    '$.graph.vertices[0].oneToOne.tableSource.rowLevelSecurity: rowLevelSecurity is not supported, and to ignore it would show too much; map a view that has the filter instead.',
  ],
  [
    '"jdbc":{}',
    `"jdbc":{"jdbcUri":"jdbc:duckdb:\${ENV:EDGEWAY_TEST_UNSET}"}`,
    '$.catalogs[0].jdbc.jdbcUri: The environment variable EDGEWAY_TEST_UNSET is not set.',
  ],
  [
    '"jdbc":{}',
    '"type":"iceberg"',
    '$.catalogs[0]: The catalog "c" is of the kind "iceberg", and sync reads jdbc:postgresql:, jdbc:mysql: and jdbc:duckdb:. Save its tables as CSV or Parquet, and give --tables.',
  ],
])('%s as %s is refused before any write', async ([right, wrong, message]) => {
  const graph = await graphOf();
  expect(await refusalOf(syncInto(graph, JSON.stringify(FORMS.v0).replace(right, wrong)))).toEqual({
    code: 'BAD_USER_INPUT',
    message: `mapping.json: ${message}`,
  });
  expect(graph.schemaText()).toBe('');
});
