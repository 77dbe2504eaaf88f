import { expect, test } from 'vitest';
import { edgeway, serve } from '../support/commands.js';
import { clientOf, dataOf, errorOf, fileOf, scratch } from '../support/graphs.js';
import {
  button,
  eventually,
  expectAccessible,
  field,
  find,
  link,
  region,
  rowsOf,
  SUPPORT_DESK,
  studio,
  textOf,
  visit,
} from '../support/studio.js';

const allowed = /status of 40[13]/;
const bearer = (server, token) => clientOf(server.url, { authorization: `Bearer ${token}` });

async function addUser(db, ...args) {
  return (await edgeway(['user', 'add', ...args, '--db', db])).stdout.trim();
}

async function signIn(page, token) {
  await field(page, 'Token').fill(token);
  await field(page, 'Token').press('Enter');
}

/** Reads the token that has just been made, and closes its dialog. */
async function takeToken(page, login) {
  const dialog = page.getByRole('dialog', { name: `Token for ${login}` });
  const token = await dialog.locator('code').innerText();
  await button(dialog, 'Close').click();
  return token;
}

test('the first admin closes the workspace, and then manages users, groups and tokens', async () => {
  const { page, server } = await studio(SUPPORT_DESK, { view: 'teams', allowed });
  const dialog = page.getByRole('dialog');
  const submit = async (opener, label, text) => {
    await button(page, opener).click();
    await field(dialog, label).fill(text);
    await field(dialog, label).press('Enter');
  };
  await submit('Add the first admin', 'Login', 'root');
  const root = bearer(server, await takeToken(page, 'root'));
  expect(await errorOf(server, '{ _me { login } }')).toMatchObject({ code: 'UNAUTHENTICATED' });

  await submit('Add user', 'Login', 'ann');
  const ann = bearer(server, await takeToken(page, 'ann'));
  await submit('Add group', 'Name', 'finance');
  await button(page, 'Add a member to finance').click();
  await field(dialog, 'User or group').selectOption({ label: 'ann' });
  await button(dialog, 'Add member').click();
  await dialog.waitFor({ state: 'detached' });
  await field(page, 'Role of ann').selectOption('Reader');
  const me = async () => (await dataOf(ann, '{ _me { role _memberOf { name } } }'))._me;
  await eventually(me).toEqual({ role: 'READER', _memberOf: [{ name: 'finance' }] });
  await expectAccessible(page);

  await button(page, 'Remove ann from finance').click();
  await eventually(me).toMatchObject({ _memberOf: [] });
  await button(page.getByRole('row', { name: /^ann/ }), '1 token').click();
  await button(dialog, 'Revoke').click();
  await eventually(async () => (await ann.execute('{ _me { login } }')).errors?.[0].extensions.code).toBe(
    'UNAUTHENTICATED',
  );
  await page.keyboard.press('Escape');

  await submit('Add user', 'Login', 'ann');
  await textOf(dialog.getByRole('alert')).toContain('ann');
  await page.keyboard.press('Escape');
  await button(page, 'Delete ann').click();
  await button(dialog, 'Delete user').click();
  await eventually(() => dataOf(root, '{ _userList { login } }')).toEqual({ _userList: [{ login: 'root' }] });
});

test('a reader signs in, is told what is withheld, and is offered no change', async () => {
  const db = scratch();
  const token = await addUser(db, 'rita', '--role', 'reader');
  const { page } = await studio(SUPPORT_DESK, { db, allowed });
  await signIn(page, 'wrong');
  await textOf(page.getByRole('alert')).toMatch(/token/i);
  await expectAccessible(page);
  await signIn(page, token);
  await page.getByText('Only admins can change the schema.').waitFor();
  await link(page, 'Data in').click();
  await page.getByText('Only admins load files').waitFor();
  await link(page, 'Teams').click();
  await rowsOf(page).toEqual([['rita you', 'rita', 'Reader', '']]);
  await link(page, 'Explore').click();
  await find(page, 'Find a node', 'Amberwick');
  await textOf(region(page, 'Properties')).toContain('credit Restricted to finance');
  expect(await link(page, 'Open in GraphiQL').getAttribute('href')).not.toContain(token);
  await button(page, 'Sign out').click();
  await field(page, 'Token').waitFor();
  expect(await page.evaluate('JSON.stringify([sessionStorage, localStorage])')).not.toContain(token);
});

test("who can read a node agrees with each user's own requests, as its owners change", async () => {
  const db = scratch();
  const tokens = {
    ann: await addUser(db, 'ann', '--group', 'red', '--group', 'staff'),
    bob: await addUser(db, 'bob', '--group', 'staff'),
    cyd: await addUser(db, 'cyd', '--group', 'red'),
    root: await addUser(db, 'root', '--role', 'admin'),
  };
  const files = [
    fileOf('memo.pg', 'node Memo { @restrict("staff")  name: String @key  sum: I32? @restrict("red") }'),
    fileOf('memos.csv', 'name\nplan\n'),
  ];
  const { page, server } = await studio(files, { db, view: 'teams', allowed });
  await dataOf(
    bearer(server, tokens.root),
    'mutation { _createGroup(name: "all") { _id } _addMember(group: "all", subgroup: "red") }',
  );
  await signIn(page, tokens.root);
  await find(page, 'Find a node', 'plan');
  const expectReaders = async (...readers) => {
    const expected = Object.keys(tokens).map((login) => [
      login,
      readers.includes(login) ? 'Yes' : 'No',
      expect.any(String),
      login === 'bob' && readers.includes(login) ? 'sum' : '',
    ]);
    await rowsOf(region(page, 'Readers')).toEqual(expected);
    for (const [login, token] of Object.entries(tokens)) {
      const { memoList } = await dataOf(bearer(server, token), '{ memoList { name } }');
      expect(memoList, login).toHaveLength(readers.includes(login) ? 1 : 0);
    }
  };
  await expectReaders('ann', 'bob', 'root');
  const dialog = page.getByRole('dialog');
  await button(page, 'Add owner').click();
  await field(dialog, 'User or group').selectOption({ label: 'all (group)' });
  await button(dialog, 'Add owner').click();
  await expectReaders('ann', 'root');
  await expectAccessible(page);
  await button(page, 'Remove all from the owners').click();
  await expectReaders('root');
  await button(page, 'Make public').click();
  await button(dialog, 'Make public').click();
  await expectReaders('ann', 'bob', 'root');
});

test('a workspace has its own Studio, and a token stays with the workspace that it was entered for', async () => {
  const db = scratch();
  await edgeway(['workspace', 'add', 'blue', '--db', db]);
  await edgeway(['apply', fileOf('blue.pg', 'node Whale { name: String @key }'), '--workspace', 'blue', '--db', db]);
  const token = await addUser(db, 'bea', '--workspace', 'blue');
  const server = await serve(['--db', db]);
  const page = await visit(new URL('w/blue', server.url), { allowed });
  await signIn(page, token);
  await textOf(field(page, 'Schema text')).toContain('node Whale');
  await page.goto(new URL('/', server.url).href);
  await link(page, 'Open mode').waitFor();
  await page.getByText('This store has no schema yet').waitFor();
});

test('a visitor of a public server reads, and is not taken for an admin', async () => {
  const db = scratch();
  await addUser(db, 'root', '--role', 'admin');
  const { page } = await studio([...SUPPORT_DESK, '--public'], { db, view: 'explore?type=Label' });
  await rowsOf(page).toContainEqual(['bug', '#d73a4a']);
  await link(page, 'Schema').click();
  await page.getByText('Only admins can change the schema.').waitFor();
});
