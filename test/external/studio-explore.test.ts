import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { dataOf, fileOf } from '../support/graphs.js';
import {
  button,
  drawingOf,
  eventually,
  expectAccessible,
  field,
  find,
  labelsOf,
  link,
  region,
  resultInGraphiql,
  rowsOf,
  SUPPORT_DESK,
  studio,
  textOf,
} from '../support/studio.js';

const AIR_ROUTES = ['schema.pg', 'airports.csv', 'routes.csv'].map((name) =>
  fileURLToPath(new URL(`../../../shared/data/air-routes/${name}`, import.meta.url)),
);

const view = 'explore';
const drawn = (page) => textOf(region(page, 'Drawing').getByRole('status'));
const firstKey = (page) => textOf(page.locator('tbody tr:first-child a'));

test('a table sorts, pages and filters over all its rows, and opens as the same query in GraphiQL', async () => {
  const { page } = await studio(AIR_ROUTES, { view });
  await button(page, 'elev').click();
  await firstKey(page).toBe('GUW');
  await button(page, 'elev').click();
  await firstKey(page).toBe('DCY');
  await expectAccessible(page);
  expect(await resultInGraphiql(page)).toMatch(/"totalCount": 3504.*?"code": "DCY"/);
  await button(page, 'Next page of rows').click();
  await page.getByText('51–100 of 3,504').waitFor();
  await field(page, 'Filter by key or text').fill('bergstrom');
  await firstKey(page).toBe('AUS');
  await field(page, 'Filter by key or text').fill('"no such place');
  await page.getByText('Nothing matches').waitFor();
});

test('search puts a key first, and finds @search text whatever its accents and the order of its words', async () => {
  const files = [
    fileOf('staff.pg', 'node Person { login: String @key  name: String @search }'),
    fileOf('people.csv', 'login,name\nines,Inês Prado\nprado,Tomo Arai\n'),
  ];
  const { page } = await studio(files, { view });
  const box = page.getByRole('combobox', { name: 'Find a node' });
  await box.fill('prado');
  await textOf(page.getByRole('option')).toBe('Tomo Arai Person · prado Inês Prado Person · ines');
  await box.fill('prado ines');
  await textOf(page.getByRole('option')).toBe('Inês Prado Person · ines');
  await box.fill('nobody');
  await page.getByText('No node has that in its key or its text.').waitFor();
});

test('the shortest path is drawn by hops or by a weight', async () => {
  const { page, server } = await studio(AIR_ROUTES, { view });
  await link(page, 'Shortest path').click();
  await find(page, 'From', 'aus');
  await find(page, 'To', 'WLG');
  await drawn(page).toBe('4 nodes and 3 edges drawn');
  await field(page, 'Either direction').uncheck();
  await field(page, 'Shortest by').selectOption('Least dist');
  const { _shortestPath: path } = await dataOf(
    server,
    '{ _shortestPath(from: {type: Airport, key: "AUS"}, to: {type: Airport, key: "WLG"}, weight: "dist") { cost nodes { ... on Airport { name } } } }',
  );
  await page.getByText(`hops, dist ${path.cost.toLocaleString('en-US')}`).waitFor();
  await textOf(page.getByRole('list', { name: 'Path' })).toBe(path.nodes.map(({ name }) => name).join(' '));
  await expectAccessible(page);
  expect(await resultInGraphiql(page)).toContain(`"cost": ${path.cost}`);
});

test('a node with 5,000 edges is drawn a page at a time', async () => {
  const numbers = Array.from({ length: 5000 }, (_, at) => 1000 + at);
  const files = [
    fileOf('hub.pg', 'node Dot { code: String @key }  edge Spoke: Dot -> Dot'),
    fileOf('dots.csv', ['code', 'hub', 'island', ...numbers].join('\n')),
    fileOf('spokes.csv', ['from,to', ...numbers.map((number) => `hub,${number}`)].join('\n')),
  ];
  const { page } = await studio(files, { view });
  await find(page, 'Find a node', 'hub');
  await labelsOf(page).toEqual([...numbers.slice(0, 20).map(String), 'hub']);
  await button(page, 'Next page of Spoke out').click();
  await labelsOf(page).toEqual([...numbers.slice(20, 40).map(String), 'hub']);
  await page.getByText('21–40 of 5,000').waitFor();

  await link(page, 'Path from here').click();
  await find(page, 'To', 'island');
  await page.getByText('No path joins them').waitFor();
});

test('a node expands by one edge type, by a double click or by keys, and a reciprocal pair is drawn once', async () => {
  const { page } = await studio(SUPPORT_DESK, { view });
  await find(page, 'Find a node', '1001');
  await textOf(region(page, 'Properties')).toContain('subject Night shifts move by an hour');
  await button(page, 'Amberwick Bakery').click();
  await textOf(region(page, 'Properties')).toContain('email ada@amberwick.example');
  const [nodes, edges] = (await region(page, 'Drawing').getByRole('status').innerText()).match(/\d+/g).map(Number);
  await button(page, /^HasTicket out 7/).click();
  await drawn(page).toMatch(new RegExp(` and ${edges + 6} edges`));
  await expectAccessible(page);
  await button(page, /^HasTicket out 7/).click();
  await drawn(page).toBe(`${nodes} nodes and ${edges} edges drawn`);

  await page.getByRole('application').press('Enter');
  await labelsOf(page).toContain('Acorn Vault');
  const { x, y } = (await drawingOf(page)).find(({ label }) => label === 'Acorn Vault');
  const before = (await drawingOf(page)).length;
  await page.getByRole('application').dblclick({ position: { x, y } });
  await textOf(region(page, 'Properties')).toContain('sku VAULT');
  await eventually(async () => (await drawingOf(page)).length).toBeGreaterThan(before);
});

test('the arrow keys reach an edge and its properties', async () => {
  const files = [
    fileOf('roads.pg', 'node Town { name: String @key }  edge Road: Town -> Town { km: I32 }'),
    fileOf('towns.csv', 'name\nAsh\nElm\n'),
    fileOf('roads.csv', 'from,to,km\nAsh,Elm,12\n'),
  ];
  const { page } = await studio(files, { view });
  await link(page, 'Ash').click();
  await page.getByRole('application').press('ArrowLeft');
  await textOf(region(page, 'Selection')).toBe('Edge Road From Ash to Elm km 12');
});

test('names that clash in GraphQL, and every kind of value, are read', async () => {
  const schema = `
    node Query { id: I64 @key  next: String?  at: GeoPoint?  tags: [String]?  extra: Json?  file: Blob? }
    node lower_case { note: String @graphql("remark") }
    edge Next: Query -> Query
    edge POINTS_AT: Query -> Query | lower_case`;
  const data = {
    next: 'a property',
    at: { lat: 1.5, lon: 2 },
    tags: ['a', 'b'],
    extra: { x: [1] },
    file: 'base64:aGk=',
  };
  const lines = [
    { type: 'Query', data: { id: '9007199254740993', ...data } },
    { type: 'Query', data: { id: 2 } },
    { type: 'lower_case', id: 'n', data: { note: 'keyless' } },
    { edge: 'Next', from: '9007199254740993', to: '2' },
    { edge: 'POINTS_AT', from: '9007199254740993', to: 'n', toType: 'lower_case' },
  ];
  const { page } = await studio([fileOf('odd.pg', schema), fileOf('odd.jsonl', lines)], { view });
  await rowsOf(page).toContainEqual([
    '9007199254740993',
    'a property',
    '1.5, 2',
    'a, b',
    '{"x":[1]}',
    expect.stringContaining('2 bytes'),
  ]);
  await find(page, 'Find a node', '9007199254740993');
  await labelsOf(page).toEqual(['2', '9007199254740993', 'keyless']);
  const [download] = await Promise.all([page.waitForEvent('download'), link(page, /2 bytes/).click()]);
  expect(readFileSync(await download.path(), 'utf8')).toBe('hi');
  await link(page, 'Path from here').click();
  await find(page, 'To', 'keyless');
  await drawn(page).toBe('2 nodes and 1 edge drawn');
});

test('a missing node and a stopped server are explained', async () => {
  const { page, server } = await studio(SUPPORT_DESK, {
    view: `explore?node=${'0'.repeat(32)}`,
    allowed: /ERR_CONNECTION_REFUSED/,
  });
  await page.getByText('There is no such node.').waitFor();
  await server.stop();
  await link(page, /^Ticket/).click();
  await textOf(page.getByRole('alert')).toContain('The server did not answer.');
  await expectAccessible(page);
});
