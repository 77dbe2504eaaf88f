import { once } from 'node:events';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { describe, expect, test } from 'vitest';
import { createGateway } from '../../gateway/index.js';
import { graphOf, serverOf } from '../support/graphs.js';

const MUTATION = 'mutation { createNote(input: {title: "a"}) { title } }';
const BODY = JSON.stringify({ query: MUTATION });

/** Sends by `node:http`, since `fetch` does not let a caller choose the Host header. */
async function gatewayOf(options = { open: true }) {
  const graph = await graphOf('node Note { title: String @key }');
  const { url } = await serverOf(graph, options);
  return async (headers = {}, { method = 'POST', body = method === 'POST' ? BODY : undefined, search = '' } = {}) => {
    const sent = request(url + search, { method, headers: { 'content-type': 'application/json', ...headers } });
    const [response] = await once(sent.end(body), 'response');
    const answer = await text(response);
    return {
      status: response.statusCode,
      cors: Object.fromEntries(Object.entries(response.headers).filter(([name]) => name.startsWith('access-control-'))),
      errors: answer && JSON.parse(answer).errors?.map(({ message, extensions }) => [extensions?.code, message]),
      notes: graph.stats().nodes.Note,
    };
  };
}

const refused = (reason) => ({
  status: 401,
  errors: [
    [
      'UNAUTHENTICATED',
      `The request needs a token because ${reason}; run "edgeway user add LOGIN --role admin", then send "Authorization: Bearer TOKEN".`,
    ],
  ],
  notes: 0,
});

describe('a gateway that is not opened', () => {
  test.each([{}, { open: false }, { open: 'true' }, { open: 1 }])(
    'with %j refuses mutations and introspection',
    async (options) => {
      const send = await gatewayOf(options);
      const closed = refused('the server is not in open mode');
      expect(await send()).toMatchObject(closed);
      expect(await send({}, { method: 'GET', search: '?query={__schema{types{name}}}' })).toMatchObject(closed);
    },
  );
});

describe('an open gateway', () => {
  test.each([
    {},
    { host: 'localhost:4000' },
    { host: '[::1]:4000' },
    { origin: 'http://localhost:5173' },
    { origin: 'http://127.0.0.1:5173' },
  ])('serves a local request with %j', async (headers) => {
    expect(await (await gatewayOf())(headers)).toEqual({ status: 200, cors: {}, errors: undefined, notes: 1 });
  });

  test.each([
    ['host', 'shop.example', 'its Host is not local'],
    ['host', 'localhost.shop.example', 'its Host is not local'],
    ['host', '127.0.0.1.shop.example', 'its Host is not local'],
    ['origin', 'https://shop.example', 'its Origin is not local'],
    ['origin', 'http://localhost.shop.example', 'its Origin is not local'],
    ['origin', 'null', 'its Origin is not local'],
    ['forwarded', 'for=192.0.2.1', 'it was forwarded'],
    ['x-forwarded-for', '127.0.0.1', 'it was forwarded'],
    ['x-forwarded-host', 'shop.example', 'it was forwarded'],
    ['x-forwarded-proto', 'https', 'it was forwarded'],
    ['x-real-ip', '192.0.2.1', 'it was forwarded'],
    ['via', '1.1 proxy', 'it was forwarded'],
  ])('refuses %s: %s', async (name, value, reason) => {
    expect(await (await gatewayOf())({ [name]: value })).toMatchObject(refused(reason));
  });

  test('refuses a peer on another machine, whatever its headers say', async () => {
    const gateway = createGateway(await graphOf('node Note { title: String }'), { open: true });
    const statusFor = async (remoteAddress) => {
      const asked = new Request('http://localhost/graphql?query={__typename}');
      return (await gateway.handleRequest(asked, { req: { socket: { remoteAddress } } })).status;
    };
    expect([await statusFor('192.0.2.1'), await statusFor('::ffff:127.0.0.1')]).toEqual([401, 200]);
  });

  test.each([
    ['application/x-www-form-urlencoded', new URLSearchParams({ query: MUTATION }).toString()],
    [
      'multipart/form-data; boundary=b',
      `--b\r\ncontent-disposition: form-data; name="operations"\r\n\r\n${BODY}\r\n--b--`,
    ],
    ['text/plain', BODY],
    ['text/plain; application/json', BODY],
  ])('refuses a post of %s, which a form can send', async (type, body) => {
    expect(await (await gatewayOf())({ 'content-type': type }, { body })).toMatchObject({
      status: 415,
      errors: [['BAD_REQUEST', 'Send a POST as application/json.']],
      notes: 0,
    });
  });

  test('answers a query by GET, but not a mutation', async () => {
    const send = await gatewayOf();
    const get = (query) => send({}, { method: 'GET', search: `?${new URLSearchParams({ query })}` });
    expect(await get('{ noteList { title } }')).toMatchObject({ status: 200, errors: undefined });
    expect(await get(MUTATION)).toMatchObject({ status: 405, notes: 0 });
  });

  test('refuses a body past its limit', async () => {
    const send = await gatewayOf({ open: true, limits: { maxBodyBytes: BODY.length } });
    expect(await send({}, { body: `${BODY} ` })).toMatchObject({ status: 413, notes: 0 });
    expect(await send()).toMatchObject({ status: 200, notes: 1 });
  });
});

describe('CORS', () => {
  const ORIGIN = 'http://localhost:5173';
  const preflight = (send, origin) =>
    send(
      { origin, 'access-control-request-method': 'POST', 'access-control-request-headers': 'content-type' },
      { method: 'OPTIONS' },
    );

  test('is off by default', async () => {
    expect((await preflight(await gatewayOf(), ORIGIN)).cors).toEqual({});
  });

  test.each([[[ORIGIN]], [['http://localhost:3000', ORIGIN]]])('admits only %j, without credentials', async (cors) => {
    const send = await gatewayOf({ open: true, cors });
    expect((await preflight(send, ORIGIN)).cors).toEqual({
      'access-control-allow-origin': ORIGIN,
      'access-control-allow-methods': 'POST',
      'access-control-allow-headers': 'content-type',
    });
    expect((await send({ origin: ORIGIN })).cors).toEqual({ 'access-control-allow-origin': ORIGIN });
    const other = 'http://localhost:9999';
    expect([other, '*']).not.toContain((await preflight(send, other)).cors['access-control-allow-origin']);
  });

  test('does not open the gateway to an origin that is not local', async () => {
    const origin = 'https://shop.example';
    const send = await gatewayOf({ open: true, cors: [origin] });
    expect(await send({ origin })).toMatchObject(refused('its Origin is not local'));
  });
});
