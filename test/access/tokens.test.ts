import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { errorOf, graphOf, serverOf } from '../support/graphs.js';
import { bearerOf, DOCS, docId, forbidden, namesOf, read, staffed, tokenOf, write } from './callers.js';

const [SOON, LATER] = ['2100-01-01T00:00:00.000Z', '2100-01-01T00:00:00.001Z'];
const ME = '{ _me { login } }';
const UNKNOWN = { code: 'UNAUTHENTICATED', message: 'The token is not one of this workspace, or has been revoked.' };

async function served(options = {}) {
  const world = await staffed();
  const server = await serverOf(world.graph, options);
  return { ...world, server, token: (executor, args?) => tokenOf(server, executor, args) };
}

describe('a token', () => {
  test('stands for its user, and is never shown again, nor is its digest a token', async () => {
    const { root, ann, server, token } = await served();
    const [first, second] = [await token(ann), await token(ann)];
    expect(await read(first, '_me { login }')).toEqual({ login: 'ann' });
    expect(first.secret).not.toBe(second.secret);
    const stored = await read(root, '_tokenList { _id digest expiresAt readOnly }');
    expect(JSON.stringify(stored)).not.toContain(first.secret);
    expect(await errorOf(bearerOf(server, stored[0].digest), ME)).toEqual(UNKNOWN);
    expect(await errorOf(bearerOf(server, first._id), ME)).toEqual(UNKNOWN);
  });

  test('that is wrong is not taken for none on a public server', async () => {
    const { server } = await served({ public: true, open: true });
    expect(await errorOf(bearerOf(server, 'wrong'), '{ docList { name } }')).toEqual(UNKNOWN);
  });

  test('works until the instant that it expires', async () => {
    const { ann, token } = await served();
    const client = await token(ann, `expiresAt: "${SOON}"`);
    const clock = vi.spyOn(Date, 'now').mockReturnValue(Date.parse(SOON) - 1);
    onTestFinished(() => clock.mockRestore());
    expect(await read(client, '_me { login }')).toEqual({ login: 'ann' });
    clock.mockReturnValue(Date.parse(SOON));
    expect(await errorOf(client, ME)).toEqual({ code: 'UNAUTHENTICATED', message: 'The token has expired.' });
  });

  test('that is read-only reads what its user does, and writes nothing', async () => {
    const { ann, token } = await served();
    await write(ann, 'createDoc(input: {name: "a", _ownedBy: [{user: "ann"}]}) { _id }');
    const client = await token(ann, 'readOnly: true');
    expect(await namesOf(client)).toEqual(['a']);
    expect(await errorOf(client, 'mutation { deleteDoc(name: "a") }')).toEqual(
      forbidden('deleteDoc needs a token that is not read-only.'),
    );
  });

  test("follows its user's role", async () => {
    const { root, graph, token } = await served();
    const client = await token(root);
    await write(graph, '_updateUser(login: "root", role: WRITER) { _id }');
    expect(await errorOf(client, 'mutation { _createGroup(name: "x") { _id } }')).toEqual(
      forbidden('_createGroup is for admins.'),
    );
  });

  test('goes with its user, and is not that of a new user with the same login', async () => {
    const { root, ann, token } = await served();
    const client = await token(ann);
    await write(root, '_deleteUser(login: "ann") _createUser(login: "ann") { _id }');
    expect(await errorOf(client, ME)).toEqual(UNKNOWN);
    expect(await read(root, '_tokenList { _id }')).toEqual([]);
  });
});

describe('a token that is made with another', () => {
  test('inherits its limits, and cannot loosen them', async () => {
    const { rea, token } = await served();
    const client = await token(rea, `readOnly: true, expiresAt: "${SOON}"`);
    for (const args of ['', 'user: "rea", expiresAt: null, readOnly: null'])
      expect(await token(client, args)).toMatchObject({ readOnly: true, expiresAt: SOON });
    expect(await errorOf(client, 'mutation { _createToken(readOnly: false) { _id } }')).toEqual(
      forbidden('A read-only token can only make read-only tokens.'),
    );
    expect(await errorOf(client, `mutation { _createToken(expiresAt: "${LATER}") { _id } }`)).toEqual(
      forbidden(`A token cannot outlast the one that makes it, which expires at ${SOON}.`),
    );
  });

  test('may have tighter limits', async () => {
    const { ann, token } = await served();
    const client = await token(ann, `expiresAt: "${LATER}"`);
    expect(await token(client, `readOnly: true, expiresAt: "${SOON}"`)).toMatchObject({
      readOnly: true,
      expiresAt: SOON,
    });
  });

  test("is for another user only if an admin's token that may write makes it", async () => {
    const { root, gus, token } = await served();
    for (const [client, reason] of [
      [await token(gus), 'is for admins'],
      [await token(root, 'readOnly: true'), 'needs a token that is not read-only'],
    ]) {
      for (const login of ['ann', 'absent']) {
        expect(await errorOf(client, `mutation { _createToken(user: "${login}") { _id } }`)).toEqual(
          forbidden(`Making a token for another user ${reason}.`),
        );
      }
    }
    expect(await read(await token(await token(root), 'user: "ann"'), '_me { login }')).toEqual({ login: 'ann' });
  });
});

describe('_revokeToken', () => {
  test('counts from the next request, and spares the other tokens', async () => {
    const { rea, token } = await served();
    const [first, second] = [await token(rea), await token(rea)];
    expect(await write(first, `_revokeToken(_id: "${first._id}")`)).toBe(first._id);
    expect(await errorOf(first, ME)).toEqual(UNKNOWN);
    expect(await write(second, `_revokeToken(_id: "${first._id}")`)).toBeNull();
  });

  test('with a read-only token cannot end one that may write', async () => {
    const { root, token } = await served();
    const [full, scraper] = [await token(root), await token(root, 'readOnly: true')];
    expect(await errorOf(scraper, `mutation { _revokeToken(_id: "${full._id}") }`)).toEqual(
      forbidden('A read-only token can only revoke read-only tokens.'),
    );
    expect(await write(scraper, `_revokeToken(_id: "${scraper._id}")`)).toBe(scraper._id);
  });

  test("finds another user's token only for an admin, who needs a token that may write", async () => {
    const { ann, gus, root, token } = await served();
    const client = await token(ann);
    const revoke = `_revokeToken(_id: "${client._id}")`;
    expect(await write(gus, revoke)).toBeNull();
    expect(await errorOf(await token(root, 'readOnly: true'), `mutation { ${revoke} }`)).toEqual(
      forbidden("Revoking another user's token needs a token that is not read-only."),
    );
    expect(await write(root, revoke)).toBe(client._id);
    expect(await errorOf(client, ME)).toEqual(UNKNOWN);
  });
});

describe('a caller with no token', () => {
  test('is an admin of an open workspace until its first user, and never again', async () => {
    const graph = await graphOf(DOCS);
    const server = await serverOf(graph, { open: true });
    await write(server, '_createUser(login: "ann", role: ADMIN) { _id } _createToken(user: "ann") { secret }');
    await write(graph, '_deleteUser(login: "ann")');
    expect(await errorOf(server, ME)).toEqual({
      code: 'UNAUTHENTICATED',
      message:
        'This workspace has users, so send "Authorization: Bearer TOKEN"; "edgeway user add LOGIN" makes a user and a token.',
    });
  });

  test('reads on a public server only what never had an owner, and no user', async () => {
    const { graph, server } = await served({ public: true });
    await write(
      graph,
      `createDocMany(input: [{name: "open"}, {name: "red", _ownedBy: [{group: "red"}]}, {name: "lost", _ownedBy: [{user: "ann"}]}]) { _id }
       _revoke(node: ${docId('lost')}, user: "ann")`,
    );
    expect(await server.execute('{ docList { name } _me { login } _userList { login } }')).toEqual({
      data: { docList: [{ name: 'open' }], _me: null, _userList: [] },
    });
  });
});
