import { describe, expect, test } from 'vitest';
import { dataOf, errorOf, graphOf, serverOf } from '../support/graphs.js';

const NOTES = 'node Note { k: I32 @key  text: String @search }';
const SEARCH = 'query ($text: String) { noteSearch(text: $text, first: 99) { node { text } } }';

async function notesOf(texts, schema = NOTES) {
  const graph = await graphOf(schema);
  const input = texts.map((text, k) => ({ k, text }));
  await dataOf(graph, 'mutation ($input: [NoteCreateInput!]!) { createNoteMany(input: $input) { k } }', { input });
  return graph;
}

const found = async (executor, text) =>
  (await dataOf(executor, SEARCH, { text })).noteSearch.map(({ node }) => node.text);

describe('words', () => {
  test.each([
    ['case', 'PRINTER', 'the Printer jams', 'printers'],
    ['accents in the text', 'creme brulee', 'Crème Brûlée', 'cream'],
    ['accents in the query', 'Zürich', 'ZURICH', 'Zurichsee'],
    ['decomposed accents', 'café', 'cafe\u0301', 'caff'],
    ['letters with a stroke', 'lodz', 'Łódź', 'lod'],
    ['sharp s', 'STRASSE', 'Straße', 'strase'],
    ['Turkish i', 'istanbul', 'İSTANBUL', 'stanbul'],
    ['Greek', 'οδος', 'ΟΔΌΣ', 'οδοί'],
    ['Cyrillic', 'елка', 'Ёлка', 'белка'],
    ['Devanagari, whose marks count', 'काम', 'मेरा काम', 'कम'],
    ['Arabic points', 'كتاب', 'كِتَاب', 'كتب'],
    ['a stretched Arabic word', 'كتاب', 'كتــاب', 'كتب'],
    ['wide letters and ligatures', 'wifi', 'Ｗｉﬁ', 'wi fi'],
    ['punctuation', 'case', 'snake_case.txt', 'snakecase'],
    ['a trade mark', 'acme', 'Acme™ rockets', 'acmes'],
    ['a soft hyphen', 'cooperate', 'co\u00adoperate', 'co operate'],
    ['emoji', 'love ❤️', 'love it', 'sun ☀️'],
    ['Chinese', '数据库', '这是一个图数据库系统', '库存和人数'],
    ['one Chinese character', '猫', '我的猫很可爱', '我的狗'],
    ['Latin inside Chinese', 'graphql', '使用GraphQL查询', '使用SQL查询'],
    ['Japanese', '東京', '私は東京に住んでいます', '京都の東'],
    ['half-width katakana', 'ガイド', 'ｶﾞｲﾄﾞブック', 'カイト'],
    ['Korean with an ending', '한국어', '한국어를 공부해요', '영어'],
    ['Thai', '"ภาษา"', 'ฉันเรียนภาษาไทย', 'ภาพ'],
    ['a prefix', 'print*', 'Printers', 'reprint'],
    ['an accented prefix', 'Crè*', 'cremes', 'acre'],
    ['a phrase', '"paper jam"', 'A paper-jam again', 'jam on paper'],
    ['a phrase in curly quotes', '“paper jam”', 'paper jam', 'paper and jam'],
    ['a phrase that ends in a prefix', '"paper ja*"', 'paper jams', 'jams paper'],
    ['a phrase that repeats a word', '"very very"', 'very very slow', 'very slow, very'],
    ['a Japanese phrase', '"東京都"', '東京都に行く', '東京と京都'],
    ['a quote that is never closed', '"jam paper', 'paper', 'ink'],
    ['a word too long for a key', 'x'.repeat(3000), `a ${'x'.repeat(3000)} b`, 'xxx'],
  ])('%s', async (_, query, hit, miss) => {
    expect(await found(await notesOf([miss, hit]), query)).toEqual([hit]);
  });

  test('a query with no word finds nothing', async () => {
    const graph = await notesOf(['a * "b"', '']);
    for (const text of ['', ' ', '*', '"', '""', '?!', '\u0000']) expect(await found(graph, text), text).toEqual([]);
  });

  test('a query of too many words is refused', async () => {
    const text = Array.from({ length: 1025 }, (_, at) => `w${at}`).join(' ');
    expect(await errorOf(await notesOf([]), SEARCH, { text })).toEqual({
      code: 'LIMIT_EXCEEDED',
      message: 'A search takes at most 1,024 words, got 1,025.',
    });
  });
});

describe('ranking', () => {
  test('any bare word will do, and rare words, repeats and short texts rank higher', async () => {
    const graph = await notesOf(['ink is low now', 'ink', 'ink ink', 'toner', 'toner ink', 'paper']);
    expect(await found(graph, 'ink toner')).toEqual(['toner ink', 'toner', 'ink ink', 'ink', 'ink is low now']);
  });

  test('every phrase is needed, and bare words beside one only rank', async () => {
    const graph = await notesOf(['paper jam one', 'paper jam tray', 'tray', 'low ink and paper jam']);
    expect((await found(graph, '"paper jam" tray')).slice(0, 2)).toEqual(['paper jam tray', 'paper jam one']);
    expect(await found(graph, '"paper jam" "low ink" tray')).toEqual(['low ink and paper jam']);
  });

  test('a long phrase is held to its last word', async () => {
    const words = Array.from({ length: 40 }, (_, at) => `w${at}`);
    const graph = await notesOf([words.slice(0, -1).join(' '), words.join(' ')]);
    expect(await found(graph, `"${words.join(' ')}"`)).toEqual([words.join(' ')]);
  });

  test('a phrase does not run from one item of a list into the next', async () => {
    const graph = await notesOf(
      [
        ['paper', 'jam'],
        ['ink', 'paper jam'],
      ],
      NOTES.replace('String', '[String]'),
    );
    expect(await found(graph, '"paper jam"')).toEqual([['ink', 'paper jam']]);
  });

  test('there are ten hits unless first says otherwise, and ties go to the older node', async () => {
    const server = await serverOf(await notesOf(Array(12).fill('same')));
    const keys = async (more) =>
      (await dataOf(server, `{ noteSearch(text: "same" ${more}) { node { k } } }`)).noteSearch.map(
        ({ node }) => node.k,
      );
    expect(await keys('')).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
    expect(await keys('first: 0')).toEqual([]);
    expect(await keys('first: 2, where: {k: {gt: 9}}')).toEqual([10, 11]);
  });

  test('a search that runs into the limit leaves no score behind for the next', async () => {
    const graph = await graphOf(NOTES, { limits: { maxVisits: 300 } });
    const create = 'mutation ($k: Int!, $text: String!) { createNote(input: {k: $k, text: $text}) { k } }';
    await Promise.all(Array.from({ length: 400 }, (_, k) => dataOf(graph, create, { k, text: k ? 'common' : 'rare' })));
    const rare = () => dataOf(graph, '{ noteSearch(text: "rare") { score } }');
    const before = await rare();
    expect((await errorOf(graph, SEARCH, { text: '"rare" comm*' })).code).toBe('LIMIT_EXCEEDED');
    expect(await rare()).toEqual(before);
  });
});

describe('what is searched', () => {
  test.each([
    ['@search', 'text: String @search  other: String? @index', ['text']],
    ['@index(fulltext)', 'text: String @index(fulltext)  other: String? @index', ['text']],
    ['the indexed Strings, where none is marked', 'text: String  other: String? @index', ['other']],
    ['several', 'text: String @search  other: String? @search', ['text', 'other']],
  ])('%s', async (_, body, searched) => {
    const graph = await graphOf(`node Note { ${body} }`);
    await dataOf(graph, 'mutation { createNote(input: {text: "text", other: "other"}) { _id } }');
    for (const word of ['text', 'other'])
      expect(await found(graph, word)).toHaveLength(Number(searched.includes(word)));
  });

  test('a type with nothing to search has no search field', async () => {
    const fields = (await graphOf('node Note { text: String }')).graphqlSchema().getQueryType().getFields();
    expect(Object.keys(fields).filter((name) => /search/i.test(name))).toEqual(['_search']);
  });

  test('adding @search indexes what is stored, and a renamed type and property stay searchable', async () => {
    const graph = await notesOf(['ink', 'paper'], 'node Note { k: I32 @key  text: String }');
    expect((await graph.applySchema(NOTES)).steps).toEqual(['Add the text index of Note.text']);
    expect(await found(graph, 'ink')).toEqual(['ink']);
    await graph.applySchema(
      'node Memo @rename_from("Note") { k: I32 @key  body: String @search @rename_from("text") }',
    );
    expect(await dataOf(graph, '{ memoSearch(text: "paper", property: "body") { node { k } } }')).toEqual({
      memoSearch: [{ node: { k: 1 } }],
    });
  });

  test('a type that is dropped and declared again has no old words', async () => {
    const graph = await notesOf(['ink']);
    await graph.applySchema('node Other { k: I32 }', { force: true });
    await graph.applySchema(NOTES, { force: true });
    expect(await found(graph, 'ink')).toEqual([]);
  });
});

describe('a transaction', () => {
  test('finds its own writes, which others find once it commits', async () => {
    const graph = await notesOf(['old ink']);
    const transaction = graph.begin();
    await dataOf(transaction, 'mutation { deleteNote(k: 0) createNote(input: {k: 1, text: "new ink"}) { k } }');
    expect(await found(transaction, 'ink')).toEqual(['new ink']);
    expect(await found(graph, 'ink')).toEqual(['old ink']);
    await transaction.commit();
    expect(await found(graph, 'ink')).toEqual(['new ink']);
  });

  test('is aborted when another commit changes its hits', async () => {
    const graph = await notesOf([]);
    const transaction = graph.begin();
    expect(await found(transaction, 'ink')).toEqual([]);
    await dataOf(transaction, 'mutation { createNote(input: {k: 1, text: "ink"}) { k } }');
    await dataOf(graph, 'mutation { createNote(input: {k: 2, text: "ink"}) { k } }');
    await expect(transaction.commit()).rejects.toMatchObject({ code: 'COMMIT_ABORTED' });
  });
});
