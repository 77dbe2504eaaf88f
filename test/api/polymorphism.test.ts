import { describe, expect, it } from 'vitest';
import { uid } from '../../gateway/index.js';
import { errorOf } from '../support/graphs.js';
import { badInput, graphWith, read, readWords, write } from './airports.js';

const NAME = '{ ... on Pet { name } ... on Toy { name } }';
const home = () =>
  graphWith(
    `interface Pet { name: String @index age: I32? }
     node Cat implements Pet { lives: I32? @key(name) }
     node Dog implements Pet { @key(name) }
     node Toy { name: String @key }
     edge Chases: Pet -> Pet
     edge Likes: Cat -> Dog | Toy`,
    `tom: createCat(input: {name: "tom", age: 3, lives: 9}) { name }
     createDog(input: {name: "rex", age: 5}) { name }
     kit: createCat(input: {name: "kit", age: 1}) { name }
     updateCat(name: "tom", input: {likes: [{create: {Toy: {name: "ball"}}}]}) { name }
     linkChases(from: {type: Dog, key: "rex"}, to: {type: Cat, key: "tom"}) { _id }
     second: linkChases(from: {type: Cat, key: "tom"}, to: {_id: "${uid('Cat', 'kit')}"}) { _id }
     linkLikes(from: {name: "tom"}, to: {type: Dog, key: "rex"}) { _id }`,
  );

describe('an interface', () => {
  it.each([
    ['petList { __typename name ... on Cat { lives } }', 'Cat tom 9 Dog rex Cat kit null'],
    ['petList(orderBy: [{name: ASC}], first: 2) { name }', 'kit rex'],
    ['petList(where: {name: {gt: "l"}}) { name }', 'tom rex'],
    ['petList(where: {_type: {eq: Cat}}) { name }', 'tom kit'],
    [
      'petList(where: {chases: {some: {age: {lt: 2}}}}) { name chases { name } chasesIncoming { name } }',
      'tom kit rex',
    ],
    ['petConnection(last: 1) { totalCount nodes { name } aggregate { sum { age } } }', '3 kit 9'],
    ['dog(name: "rex") { chases(depth: {max: 5}) { name } }', 'tom kit'],
  ])('answers %s across its types', async (field, expected) => {
    expect(await readWords(await home(), field)).toBe(expected);
  });

  it('pages across its types', async () => {
    const graph = await home();
    const { pageInfo } = await read(
      graph,
      'petConnection(orderBy: [{name: DESC}], first: 1) { pageInfo { endCursor } }',
    );
    expect(
      await readWords(
        graph,
        `petConnection(orderBy: [{name: DESC}], after: "${pageInfo.endCursor}") { nodes { name } }`,
      ),
    ).toBe('rex kit');
  });
});

describe('an end of several types', () => {
  it.each([
    ['{}', 'ball rex'],
    ['{_type: {in: [Toy]}}', 'ball'],
    ['{_type: {ne: Toy}}', 'rex'],
    [`{_id: {eq: "${uid('Dog', 'rex')}"}}`, 'rex'],
    ['{Dog: {age: {eq: 5}}}', 'rex'],
    ['{Dog: {age: {eq: 6}}, Toy: {}}', 'ball'],
    ['{_not: {Dog: {}}}', 'ball'],
  ])('is filtered by %s to %j', async (where, names) => {
    expect(await readWords(await home(), `cat(name: "tom") { likes(where: ${where}) ${NAME} }`)).toBe(names);
  });

  it('takes a _NodeWhere inside a filter, and has a way back on each type', async () => {
    const graph = await home();
    expect(await readWords(graph, 'catList(where: {likes: {some: {Toy: {name: {eq: "ball"}}}}}) { name }')).toBe('tom');
    expect(await readWords(graph, 'toyList { likesIncoming { lives } }')).toBe('9');
  });

  it.each([
    ['{link: {type: Cat, key: "kit"}}', 'Likes is Cat -> Dog | Toy, so it cannot link Cat (name "kit") there.'],
    ['{link: {type: Dog}}', 'A node is named by either type and key, or _id, got type.'],
    [
      '{create: {Dog: {name: "a"}, Toy: {name: "b"}}}',
      'The input for a Dog | Toy takes exactly one type, got Dog and Toy.',
    ],
    [
      '{update: {ref: {type: Dog, key: "rex"}, input: {Cat: {age: 1}}}}',
      'The input is for a Cat, but its ref is Dog (name "rex").',
    ],
  ])('refuses the action %s', async (action, message) => {
    const operation = `mutation { updateCat(name: "tom", input: {likes: [${action}]}) { name } }`;
    expect(await errorOf(await home(), operation)).toEqual(badInput(message));
  });

  it('names a node with a composite key by a JSON array', async () => {
    const graph = await graphWith(
      'node Seat { row: String n: I32 @key(row, n) } edge E: _Node -> _Node',
      'createSeat(input: {row: "A", n: 1}) { n }',
    );
    const ref = String.raw`{type: Seat, key: "[\"A\",\"1\"]"}`;
    expect(await write(graph, `linkE(from: ${ref}, to: ${ref}) { to { _id } }`)).toEqual({
      linkE: { to: { _id: uid('Seat', 'A', 1) } },
    });
  });
});

describe('_neighbors', () => {
  it.each([
    ['first: 9', 'ball kit rex'],
    ['first: 2', 'ball kit'],
    ['out: [Likes]', 'ball rex'],
    ['in: [Chases]', 'rex'],
    ['out: [Likes], in: [Chases]', 'ball rex rex'],
    ['where: {_type: {eq: Dog}}, first: 1', 'rex'],
  ])('with %s has an entry for each edge, in the order of linking', async (args, names) => {
    expect(await readWords(await home(), `cat(name: "tom") { _neighbors(${args}) ${NAME} }`)).toBe(names);
  });
});

it('counts the last step of a traversal by type, largest first', async () => {
  const field = '_traverse(steps: [{}]) { count countByType { type count } }';
  expect(await readWords(await home(), field)).toBe('4 Cat 2 Dog 1 Toy 1');
});
