import { createRequire } from 'node:module';
import { openGraph } from '../../gateway/index.js';
import { addUser } from '../serving/sites.js';
import { dataOf, fileOf, scratch } from '../support/graphs.js';

const lmdb = createRequire(import.meta.url)('lmdb');

const SCHEMA = `
  node City { name: String @key @search  code: String @unique  size: I32? @index  map: Blob?  @range(size, 0..99) }
  edge Road: City -> City @card(0..1)`;

/** A closed store of the cities 1 to 3, the last with an owner and the first with a blob, and the roads 1 and 2. */
export async function soundStore() {
  const directory = scratch();
  const graph = await openGraph(directory, { schema: SCHEMA });
  await graph.load([
    fileOf('cities.csv', 'name,code,size,map\nEly,AAA,71,base64:aGk=\nAyr,BBB,72,\nRye,CCC,73,'),
    fileOf('roads.csv', 'id,from,to\na,Ely,Ayr\nb,Ayr,Rye'),
  ]);
  await addUser(graph, 'ann');
  await dataOf(graph, 'mutation { _grant(node: "City[Rye]", user: "ann") }');
  await graph.close();
  return directory;
}

/** Changes one table behind Edgeway's back. `harm` gets its entries in order, and the table. */
export async function damage(directory, name, harm) {
  const root = lmdb.open({ path: directory, noSubdir: false });
  const table = root.openDB({ name, encoding: 'binary', keyEncoding: 'binary' });
  const entries = [...table.getRange({ start: Buffer.of(0) })].map(({ key, value }) => ({
    key: Buffer.from(key),
    value: Buffer.from(value),
  }));
  root.transactionSync(() => void harm(entries, table));
  await root.close();
}

/** `which` is a place among the entries, or the text that the key starts with. */
const find = (entries, which) =>
  typeof which === 'number' ? entries.at(which) : entries.find(({ key }) => key.toString('latin1').startsWith(which));

export const remove = (which) => (entries, table) => table.removeSync(find(entries, which).key);

/** `change` alters the value in place, or returns another. */
export const rewrite = (which, change) => (entries, table) => {
  const { key, value } = find(entries, which);
  const changed = change(value);
  table.putSync(key, Buffer.isBuffer(changed) ? changed : value);
};

/** Adds a copy of an entry, under a key that ends in another number. */
export const stray = (which) => (entries, table) => {
  const { key, value } = find(entries, which);
  table.putSync(Buffer.concat([key.subarray(0, -1), Buffer.of(key.at(-1) ^ 0x40)]), value);
};
