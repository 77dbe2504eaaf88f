import { describe, expect, it } from 'vitest';
import { dataOf, graphOf } from '../support/graphs.js';
import { modelOf } from './schemas.js';

const described = async (schema) => {
  const [type] = (await modelOf(await graphOf(schema))).nodeTypes;
  return [type.description, ...type.properties.map(({ description }) => description)];
};

describe('spellings', () => {
  const PLAIN = 'node A {\n  k: String @key\n  n: I32?\n}\nedge E: A -> A @card(1..*)';
  it.each([
    ['one line', 'node A { k: String @key n: I32? } edge E: A -> A @card(1..*)'],
    ['no spaces', 'node A{k:String@key n:I32?}edge E:A->A@card(1..*){}'],
    [
      'comments',
      '# one\nnode A { // two\n k: /* three\n } */ String @key # }\n n: I32? }\nedge E: A -> A @card(1..*) //',
    ],
    ['Windows line ends and a byte order mark', `\ufeff${PLAIN.replaceAll('\n', '\r\n')}`],
    ['commas and semicolons', 'node A { k: String @key, n: I32?; }; edge E: A -> A @card(1..*);'],
    ['an edge before its ends', 'edge E: A -> A @card(1..*) node A { k: String @key n: I32? }'],
    [
      'the key as a constraint after another property',
      'node A { k: String n: I32? @key(k) } edge E: A -> A @card(1..*)',
    ],
    ['the key before its property', 'node A { @key(k,) k: String n: I32? } edge E: A -> A @card(1..*)'],
    ['an open @card', 'node A { k: String @key n: I32? } edge E: A -> A @card(1..)'],
  ])('reads the same schema with %s', async (_, text) => {
    const model = await modelOf(await graphOf(text));
    expect(model).toEqual(await modelOf(await graphOf(PLAIN)));
    expect(model).toMatchObject({
      nodeTypes: [{ name: 'A', key: ['k'], properties: [{ optional: false }, { type: 'I32', optional: true }] }],
      edgeTypes: [{ name: 'E', from: ['A'], to: ['A'], card: '1..*' }],
    });
  });

  it('takes a schema of nothing but comments', async () => {
    expect(await modelOf(await graphOf('# soon\n'))).toEqual({ nodeTypes: [], interfaces: [], edgeTypes: [] });
  });

  it('reserves no word, for properties or for types', async () => {
    const words = ['id', 'type', 'from', 'to', 'node', 'edge', 'interface', 'implements', 'enum', 'String'];
    const body = words.map((word) => `${word}: I32`).join('\n');
    const model = await modelOf(await graphOf(`node edge { ${body} } node node {} edge edge: edge -> node`));
    expect(model.nodeTypes[0].properties.map(({ name }) => name)).toEqual(words);
    expect(model.edgeTypes).toMatchObject([{ name: 'edge', from: ['edge'], to: ['node'] }]);
  });

  it('reads every escape in a string, and no comment', async () => {
    expect(await described(String.raw`node A @description("\" \\ \n \r \t # // /* \d") {}`)).toEqual([
      '" \\ \n \r \t # // /* \\d',
    ]);
  });

  it.each(['@description("d") implements N, M', 'implements N, M @description("d")'])(
    'takes the header %s',
    async (header) => {
      const model = await modelOf(await graphOf(`interface N { n: I32 } interface M { m: I32 } node A ${header} {}`));
      expect(model.nodeTypes).toMatchObject([
        { description: 'd', interfaces: ['N', 'M'], properties: [{ name: 'n' }, { name: 'm' }] },
      ]);
    },
  );

  it.each([
    ['N', ['A', 'B']],
    ['A | C', ['A', 'C']],
    ['N | A', ['A', 'B']],
    ['_Node', ['A', 'B', 'C']],
  ])('lets the end %s admit %j', async (end, types) => {
    const graph = await graphOf(
      `interface N { n: I32 } node A implements N {} node B implements N { n: I32 } node C {} edge E: ${end} -> ${end}`,
    );
    expect((await modelOf(graph)).edgeTypes).toMatchObject([{ from: types, to: types }]);
  });

  it.each(['', '(body)', '("body")', '(source: body)', '(model="x")', '(body, model="x")', '("body", model="x")'])(
    'lets a vector with @embed%s be absent, though it has no "?"',
    async (args) => {
      const graph = await graphOf(`node A { body: String v: Vector(2) @embed${args} }`);
      expect(await dataOf(graph, 'mutation { createA(input: {body: "b"}) { v } }')).toEqual({ createA: { v: null } });
    },
  );

  it('reads @index(fulltext, …) as a mark on its property, and @index(a) as a constraint', async () => {
    const graph = await graphOf('node A { a: String b: String }');
    const { steps } = await graph.applySchema('node A { a: String @search b: String @index(fulltext, en) @index(a) }');
    expect(steps.filter((step) => step.startsWith('Add the index'))).toEqual(['Add the index A(a)']);
  });

  it('keeps an unknown annotation, with a located warning', async () => {
    const graph = await graphOf('');
    const text = 'node A @owner("ops", 3) {\n  n: I32 @shiny\n}';
    expect((await graph.applySchema(text, { file: 'a.pg' })).warnings).toEqual([
      'a.pg:1:8: The annotation @owner is unknown; it is kept and has no effect.',
      'a.pg:2:10: The annotation @shiny is unknown; it is kept and has no effect.',
    ]);
    expect(graph.schemaText()).toBe(text);
  });
});

describe('descriptions', () => {
  const D = '@description("d")';
  it.each([
    ['in the header describes the type', `node A ${D} { a: I32 b: I32 }`, ['d', null, null]],
    ['beside the last property describes that', `node A {\na: I32\nb: I32 ${D}\n}`, [null, null, 'd']],
    ['alone on the first line describes the type', `node A {\n${D}\na: I32\nb: I32\n}`, ['d', null, null]],
    ['alone on the last line describes the type', `node A {\na: I32\nb: I32\n${D}\n}`, ['d', null, null]],
    ['alone between properties describes the one before', `node A {\na: I32\n${D}\nb: I32\n}`, [null, 'd', null]],
    [
      'alone on the last line describes the last property if the header has one',
      `node A @description("h") {\na: I32\nb: I32\n${D}\n}`,
      ['h', null, 'd'],
    ],
    ['is followed by the instruction', `node A @instruction("i") ${D} { a: I32 @instruction("j") }`, ['d\n\ni', 'j']],
  ])('a description %s', async (_, schema, expected) => {
    expect(await described(schema)).toEqual(expected);
  });

  it('become those of the GraphQL types and fields', async () => {
    const graph = await graphOf(`
      interface N @description("an interface") { n: I32 @description("inherited") }
      node A implements N @description("a node") {}
      edge E: A -> A @description("an edge") { w: I32 @description("a weight") }`);
    const type = (name) => graph.graphqlSchema().getType(name);
    expect(['N', 'A', 'EEdge'].map((name) => type(name).description)).toEqual(['an interface', 'a node', 'an edge']);
    expect(type('A').getFields().n.description).toBe('inherited');
    expect(type('A').getFields().e.description).toContain('an edge');
    expect(type('EEdge').getFields().w.description).toBe('a weight');
  });
});
