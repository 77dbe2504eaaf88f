import { uid } from '../../gateway/index.js';
import { clientOf, dataOf, graphOf } from '../support/graphs.js';

export const DOCS = 'node Doc { name: String @key  pages: I32? }  edge Cites: Doc -> Doc { weight: I32? }';

const PEOPLE = `mutation {
  root: _createUser(login: "root", role: ADMIN) { _id }
  ann: _createUser(login: "ann") { _id }
  bob: _createUser(login: "bob") { _id }
  gus: _createUser(login: "gus") { _id }
  rea: _createUser(login: "rea", role: READER) { _id }
  red: _createGroup(name: "red") { _id }
  blue: _createGroup(name: "blue") { _id }
  a: _addMember(group: "red", user: "ann")
  g: _addMember(group: "red", user: "gus", admin: true)
  r: _addMember(group: "red", user: "rea")
  b: _addMember(group: "blue", user: "bob")
}`;

/** Runs a mutation's root fields, which must succeed, and returns the first one's result. */
export async function write(executor, fields) {
  return Object.values(await dataOf(executor, `mutation { ${fields} }`))[0];
}

/** The result of a query's one root field, which must succeed. */
export async function read(executor, field) {
  return Object.values(await dataOf(executor, `{ ${field} }`))[0];
}

/**
 * A graph, and an executor for each of its users. `root` is an admin. The group red has the writer `ann`, its admin
 * `gus` and the reader `rea`; blue has the writer `bob`. An admin writes `fields`.
 */
export async function staffed(schema = DOCS, fields?, ...graphArguments) {
  const graph = await graphOf(schema, ...graphArguments);
  await dataOf(graph, PEOPLE);
  if (fields) await write(graph, fields);
  const as = (login) => ({
    execute: (operation, variables?, options?) => graph.execute(operation, variables, { ...options, as: login }),
  });
  return { graph, as, ...Object.fromEntries(['root', 'ann', 'bob', 'gus', 'rea'].map((login) => [login, as(login)])) };
}

/** The id of a Doc, as GraphQL text. */
export const docId = (name) => `"${uid('Doc', name)}"`;

export async function namesOf(executor, list = 'docList') {
  return (await read(executor, `${list} { name }`)).map(({ name }) => name);
}

/** The logins and names of those owners of a Doc whom the executor sees. */
export async function ownersOf(executor, name) {
  const selection = '_ownedBy { ... on _User { name: login } ... on _AccessGroup { name } }';
  return (await read(executor, `doc(name: "${name}") { ${selection} }`))._ownedBy.map((owner) => owner.name);
}

export const bearerOf = (server, secret) => clientOf(server.url, { authorization: `Bearer ${secret}` });

/** A new token, with a client that sends it. `args` are those of `_createToken`. */
export async function tokenOf(server, executor, args = '') {
  const token = await write(executor, `_createToken${args && `(${args})`} { _id secret expiresAt readOnly }`);
  return { ...token, ...bearerOf(server, token.secret) };
}

/** Uploads a few bytes with a token, and returns the blob's id. */
export async function upload({ url, secret }) {
  const headers = { authorization: `Bearer ${secret}` };
  return (await (await fetch(new URL('/blobs', url), { method: 'POST', headers, body: 'bytes' })).json())._id;
}

export const forbidden = (message) => ({ code: 'FORBIDDEN', message });
export const notFound = (message) => ({ code: 'NOT_FOUND', message });
