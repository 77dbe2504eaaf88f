import { describe, expect, test } from 'vitest';
import { uid } from '../../gateway/index.js';
import { expectSchemaErrors, expectUnapplied } from '../language/schemas.js';
import { errorOf, serverOf } from '../support/graphs.js';
import { docId, forbidden, namesOf, notFound, read, staffed, tokenOf, write } from './callers.js';

const restricted = (label, use) => forbidden(`${label} is restricted; only members of blue may ${use}.`);

describe('@restrict on a type', () => {
  const schemaOf = (guard) => `interface Named { name: String }
    node Doc implements Named { @key(name) }  node Memo ${guard} implements Named { @key(name) }
    edge Notes: Doc -> Memo  edge Audits: Doc -> Doc @reciprocal(AuditedBy) ${guard}`;
  const [OPEN, GUARDED] = [schemaOf(''), schemaOf('@restrict("blue")')];
  const DATA = 'createDoc(input: {name: "a", notes: [{create: {name: "m"}}], audits: [{create: {name: "b"}}]}) { _id }';
  const COUNTS = 'docList { notesCount auditsCount auditedByCount }';
  const totalOf = async (executor) => (await read(executor, COUNTS)).flatMap(Object.values).reduce((a, b) => a + b);

  test('hides its nodes and both halves of its edges from non-members, even from an owner', async () => {
    const { ann, bob, root } = await staffed(GUARDED, `${DATA} _grant(node: "${uid('Memo', 'm')}", user: "ann")`);
    expect([await namesOf(ann, 'namedList'), await totalOf(ann)]).toEqual([['a', 'b'], 0]);
    expect([await namesOf(bob, 'memoList'), await totalOf(bob)]).toEqual([[], 2]);
    expect(await totalOf(root)).toBe(3);
  });

  test('admits the members of a subgroup, and not a user who is named like the group', async () => {
    const { ann, as } = await staffed(
      GUARDED,
      `${DATA} _addMember(group: "blue", subgroup: "red") _createUser(login: "blue") { _id }`,
    );
    expect([await totalOf(ann), await totalOf(as('blue'))]).toEqual([3, 0]);
  });

  test('admits nobody while its group does not exist', async () => {
    const { graph, bob } = await staffed(GUARDED, `${DATA} _deleteGroup(name: "blue")`);
    expect(await totalOf(bob)).toBe(0);
    await write(graph, '_createGroup(name: "blue") { _id } _addMember(group: "blue", user: "bob")');
    expect(await totalOf(bob)).toBe(3);
  });

  test.for([
    ['createMemo(input: {name: "m"}) { _id }', 'Memo'],
    ['upsertMemo(input: {name: "m"}) { _id }', 'Memo'],
    ['upsertMemo(input: {name: "absent"}) { _id }', 'Memo'],
    ['updateDoc(name: "b", input: {notes: [{create: {name: "n"}}]}) { _id }', 'Memo'],
    ['linkAudits(from: {name: "a"}, to: {name: "b"}, unique: true) { _id }', 'Audits'],
    ['unlinkAuditedBy(from: {name: "b"}, to: {name: "a"})', 'Audits'],
    ['updateDoc(name: "a", input: {audits: [{unlinkAll: true}]}) { _id }', 'Audits'],
  ])('forbids a non-member %s', async ([field, type]) => {
    const { ann } = await staffed(GUARDED, DATA);
    expect(await errorOf(ann, `mutation { ${field} }`)).toEqual(restricted(type, 'write it'));
  });

  test('is added freely and counts at once, and is removed or given another group only with force', async () => {
    const { graph, ann } = await staffed(OPEN, DATA);
    expect(await totalOf(ann)).toBe(3);
    await graph.applySchema(GUARDED);
    expect(await totalOf(ann)).toBe(0);
    const losses = ['Memo', 'Audits'].map(
      (name) => `Remove @restrict("blue") from ${name}: its data would lose that protection.`,
    );
    await expectUnapplied(graph, OPEN, 'needsForce', ...losses);
    await expectUnapplied(graph, schemaOf('@restrict("red")'), 'needsForce', ...losses);
    await graph.applySchema(OPEN, { force: true });
    expect(await totalOf(ann)).toBe(3);
  });
});

describe('@restrict on a property', () => {
  const SCHEMA = `interface Rated { score: I32? @restrict("blue") }
    node Doc implements Rated {
      name: String @key  shelf: I32?  price: I32 @restrict("blue")  note: String? @restrict("blue")
      @index(shelf, price)  @unique(shelf, note)
    }
    edge Cites: Doc -> Doc @card(0..1) { weight: I32? @restrict("blue") }`;
  const DATA = `createDoc(input: {name: "a", shelf: 1, price: 9, score: 4, note: "secret",
    cites: [{create: {name: "b", price: 5, note: "secret"}, edge: {weight: 2}}]}) { _id }`;
  const priced = () => staffed(SCHEMA, DATA);

  test('makes it nullable, reads as null for a non-member, and is listed once as withheld', async () => {
    const { graph, ann, bob } = await priced();
    const query = '{ docList { price again: price citesConnection { edges { edge { weight } } } } }';
    const docOf = (price, ...weights) => ({
      price,
      again: price,
      citesConnection: { edges: weights.map((weight) => ({ edge: { weight } })) },
    });
    expect(String(graph.graphqlSchema().getType('Doc').getFields().price.type)).toBe('Int');
    expect(await ann.execute(query)).toEqual({
      data: { docList: [docOf(null, null), docOf(null)] },
      extensions: { withheld: ['Cites.weight', 'Doc.price'] },
    });
    expect(await bob.execute(query)).toEqual({ data: { docList: [docOf(9, 2), docOf(5)] } });
  });

  test('is withheld through an interface, over HTTP, and in the result of a mutation, which keeps it', async () => {
    const { graph, ann } = await priced();
    const client = await tokenOf(await serverOf(graph, {}), ann);
    expect(await client.execute('{ ratedList(first: 1) { score } }')).toEqual({
      data: { ratedList: [{ score: null }] },
      extensions: { withheld: ['Doc.score'] },
    });
    expect(await client.execute('mutation { updateDoc(name: "a", input: {shelf: 2}) { price } }')).toEqual({
      data: { updateDoc: { price: null } },
      extensions: { withheld: ['Doc.price'] },
    });
    expect(await read(graph, 'doc(name: "a") { price }')).toEqual({ price: 9 });
  });

  const USES = [
    ['docList(where: {price: {gt: 1}}) { name }', 'Doc.price'],
    ['docList(where: {shelf: {eq: 1}, price: {eq: 9}}) { name }', 'Doc.price'],
    ['docList(where: {_or: [{name: {ne: ""}}, {_not: {note: {isNull: true}}}]}) { name }', 'Doc.note'],
    ['docList(where: {shelf: {eq: 1}}, orderBy: [{price: ASC}], first: 1) { name }', 'Doc.price'],
    ['docList(orderBy: [{name: ASC}, {price: ASC}], first: 1) { name }', 'Doc.price'],
    ['docConnection(where: {shelf: {eq: 1}, note: {eq: "secret"}}) { totalCount }', 'Doc.note'],
    ['docConnection { aggregate { max { price } } }', 'Doc.price'],
    ['docConnection { groups(by: [price]) { count } }', 'Doc.price'],
    ['docConnection { groups(by: [shelf]) { aggregate { avg { price } } } }', 'Doc.price'],
    ['ratedList(where: {score: {eq: 4}}) { score }', 'Rated.score'],
    ['ratedList(orderBy: [{score: ASC}]) { score }', 'Rated.score'],
    ['ratedConnection { aggregate { sum { score } } }', 'Rated.score'],
    ['docList(where: {cites: {some: {price: {eq: 5}}}}) { name }', 'Doc.price'],
    ['docList(where: {cites: {edge: {weight: {eq: 2}}}}) { name }', 'Cites.weight'],
    ['docList(orderBy: [{cites: {price: ASC}}]) { name }', 'Doc.price'],
    ['docList { citesCount(edgeWhere: {weight: {eq: 2}}) }', 'Cites.weight'],
    ['docList { citesIncoming(edgeOrderBy: [{weight: ASC}]) { name } }', 'Cites.weight'],
    ['docList { citesConnection { edgeAggregate { sum { weight } } } }', 'Cites.weight'],
    ['docList { _neighbors(where: {Doc: {price: {eq: 5}}}) { _id } }', 'Doc.price'],
    ['_traverse(fromType: Doc, steps: [{where: {Doc: {price: {eq: 5}}}}]) { count }', 'Doc.price'],
    [`_shortestPath(from: {_id: ${docId('a')}}, to: {_id: ${docId('b')}}, weight: "weight") { cost }`, 'Cites.weight'],
  ];

  test.for(USES)('forbids a non-member the query %s', async ([field, label]) => {
    const { ann, bob } = await priced();
    expect(await errorOf(ann, `{ ${field} }`)).toEqual(restricted(label, 'filter, sort, group or aggregate by it'));
    await read(bob, field);
  });

  test.for([
    ['createDoc(input: {name: "c", price: 1}) { _id }', 'Doc.price', 'write it'],
    ['updateDoc(name: "a", input: {price: 9}) { _id }', 'Doc.price', 'write it'],
    ['upsertDoc(input: {name: "a", note: null}) { _id }', 'Doc.note', 'write it'],
    ['updateDocMany(all: true, input: {score: 1})', 'Doc.score', 'write it'],
    ['linkCites(from: {name: "b"}, to: {name: "a"}, input: {weight: 1}) { _id }', 'Cites.weight', 'write it'],
    [
      'updateDoc(name: "a", input: {cites: [{update: {ref: {name: "b"}}, edge: {weight: 1}}]}) { _id }',
      'Cites.weight',
      'write it',
    ],
    ['deleteDocMany(where: {price: {gt: 6}})', 'Doc.price', 'filter, sort, group or aggregate by it'],
  ])('forbids a non-member the mutation %s', async ([field, label, use]) => {
    const { ann, bob } = await priced();
    expect(await errorOf(ann, `mutation { ${field} }`)).toEqual(restricted(label, use));
    await write(bob, field);
  });

  test('does not order the ties of an index that ends with it', async () => {
    const { graph, ann } = await priced();
    await write(graph, 'updateDoc(name: "b", input: {shelf: 1, note: null}) { _id }');
    expect(await namesOf(ann, 'docList(where: {shelf: {eq: 1}}, orderBy: [{shelf: ASC}])')).toEqual(['a', 'b']);
  });

  test('is left out of the message of a @unique that it takes part in', async () => {
    const { ann } = await priced();
    expect(await errorOf(ann, 'mutation { updateDoc(name: "b", input: {shelf: 1}) { _id } }')).toEqual({
      code: 'ALREADY_EXISTS',
      message: 'Doc with shelf 1 already exists, against @unique(shelf, note).',
    });
  });

  test.for(['@embed(body)', '@embed("body")', '@embed(source: body, model="m")'])(
    'restricts a vector with %s',
    async (embed) => {
      const { ann } = await staffed(
        `node Doc { body: String @restrict("blue")  meaning: Vector(2)? ${embed} }`,
        'createDoc(input: {body: "secret", meaning: [1, 0]}) { _id }',
      );
      expect(await ann.execute('{ docList { meaning } }')).toEqual({
        data: { docList: [{ meaning: null }] },
        extensions: { withheld: ['Doc.meaning'] },
      });
    },
  );

  test('is refused on a key, and where it disagrees with an interface', async () => {
    await expectSchemaErrors(
      'node Doc { name: String @restrict("blue")  »@key(name) }',
      'Doc.name is in the key, which ids are made from, so it cannot have @restrict; restrict the type.',
    );
    await expectSchemaErrors(
      'interface Rated { score: I32 @restrict("blue") }  node Doc implements Rated { »score: I32 }',
      'Doc.score must have the same @restrict as in Rated.',
    );
  });

  test('is not shed by a rename without force', async () => {
    const { graph } = await staffed('node Doc { price: I32? @restrict("blue") }');
    const loss = 'Remove @restrict("blue") from Doc.cost: its data would lose that protection.';
    await expectUnapplied(graph, 'node Doc { cost: I32? @rename_from("price") }', 'needsForce', loss);
  });

  test('keeps its value, and hidden nodes, from fields that a gateway is extended with', async () => {
    const { graph, ann, bob } = await priced();
    await write(graph, `_grant(node: ${docId('b')}, user: "bob")`);
    const server = await serverOf(graph, {
      extend(builder, types) {
        const type = types.node('Doc');
        builder.objectField(type, 'tag', (t) => t.string({ resolve: ({ name, price }) => `${name} ${price}` }));
        builder.queryField('pick', (t) => t.field({ type, resolve: () => ({ _id: uid('Doc', 'b') }) }));
      },
    });
    const [outsider, member] = [await tokenOf(server, ann), await tokenOf(server, bob)];
    expect(await read(outsider, 'docList { tag }')).toEqual([{ tag: 'a null' }]);
    expect(await read(member, 'pick { tag }')).toEqual({ tag: 'b 5' });
    for (const selection of ['tag', 'name', '_id']) {
      expect(await errorOf(outsider, `{ pick { ${selection} } }`)).toEqual(
        notFound(`There is no node with _id ${uid('Doc', 'b')}.`),
      );
    }
  });
});
