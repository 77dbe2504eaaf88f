import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import MiniSearch from 'minisearch';
import type { Graph } from '../../gateway/index.js';
import { type Article, type Documents, documents, LOTS, wordOf } from '../data/documents.js';
import { scratch } from '../harness/directories.js';
import { type Case, figure, type Report, type Row } from '../harness/report.js';
import { alternate, meanOf, milliseconds, requireSame } from '../harness/rounds.js';
import type { Settings } from '../harness/settings.js';
import { dataOf, open } from '../sides/edgeway.js';

const FIRST = 10;
const RECALL_QUERIES = 100;
const TIMED_QUERIES = 10;
const LONGEST_BUILD_MS = 30 * 60 * 1000;
const NEAREST = `query($vector: [Float!], $where: PointWhere) {
  hits: pointSearch(vector: $vector, where: $where, first: ${FIRST}) { score node { k } } }`;
const MATCHING =
  'query($text: String, $first: Int) { hits: articleSearch(text: $text, first: $first) { score node { k } } }';

/** Of 100,000 documents, a rare word is in about 100 and a common one in about 30,000. A prefix stands for about ten words. */
const TEXT_QUERIES = {
  'a rare word': (at: number) => wordOf(5000 + at * 37),
  'a common word': (at: number) => wordOf(10 + at),
  'three words': (at: number) => [20 + at, 300 + at * 7, 4000 + at * 31].map(wordOf).join(' '),
  'a prefix': (at: number) => `${wordOf(1000 + at).slice(0, 4)}*`,
};

async function keysOf(graph: Graph, query: string, variables: Record<string, unknown>): Promise<number[]> {
  return (await dataOf<{ hits: { node: { k: number } }[] }>(graph, query, variables)).hits.map(({ node }) => node.k);
}

/** Each side's queries a second, in each round. */
function ratesOf<Query>(
  sides: readonly ((query: Query) => unknown)[],
  queries: readonly Query[],
  { rounds, seconds }: Settings,
): Promise<number[][]> {
  const measures = sides.map((side) => async (duration: number) => {
    const pass = async (): Promise<void> => {
      for (const query of queries) await side(query);
    };
    return (1000 * queries.length) / (await meanOf(() => milliseconds(pass))(duration));
  });
  return alternate(measures, { rounds, seconds: seconds / 4, warmUp: seconds });
}

/** A new store of one type's rows, and the seconds that loading them took. */
async function loaded(
  data: Documents,
  file: string,
  schemaOf = (schema: string): string => schema,
): Promise<{ graph: Graph; store: string; seconds: number }> {
  const store = scratch();
  const graph = await open(store);
  await graph.applySchema(schemaOf(readFileSync(join(data.directory, 'schema.pg'), 'utf8')));
  const seconds = (await milliseconds(() => graph.load([join(data.directory, file)]))) / 1000;
  return { graph, store, seconds };
}

/** The first search starts the build, and the index is saved when it has every node. */
async function buildIndex(graph: Graph, store: string, vector: unknown): Promise<void> {
  const [folder, end] = [join(store, 'vectors'), performance.now() + LONGEST_BUILD_MS];
  await keysOf(graph, NEAREST, { vector });
  while (!existsSync(folder) || !readdirSync(folder).some((name) => name.endsWith('.usearch'))) {
    if (performance.now() > end) throw new Error('The approximate index was not built. Is usearch installed?');
    await setTimeout(100);
  }
}

async function vectors(data: Documents, settings: Settings, report: Report): Promise<void> {
  const title = `${figure(data.count)} vectors`;
  const queries = data.queryVectors(RECALL_QUERIES);
  const exact = (await loaded(data, 'points.csv', (schema) => schema.replace(') @index', ')'))).graph;
  const { graph, store } = await loaded(data, 'points.csv');
  const building = await milliseconds(() => buildIndex(graph, store, queries[0]));
  report.add({ work: `${title}: building the index`, unit: 's', figures: [building / 1000] });

  for (const [filter, where] of [
    ['no filter', undefined],
    ['a filter that passes 50%', { lot: { lt: LOTS / 2 } }],
    ['a filter that passes 1%', { lot: { eq: 7 } }],
  ] as const) {
    const ours = (vector: number[]): Promise<number[]> => keysOf(graph, NEAREST, { vector, where });
    const theirs = (vector: number[]): Promise<number[]> => keysOf(exact, NEAREST, { vector, where });
    let shared = 0;
    for (const vector of queries) {
      const truth = new Set(await theirs(vector));
      shared += (await ours(vector)).filter((key) => truth.has(key)).length;
    }
    const recall = (100 * shared) / (FIRST * queries.length);
    report.add({ work: `${title}, ${filter}: recall at 10`, unit: '%', figures: [recall], target: { atLeast: 95 } });
    const [figures, scans] = await ratesOf([ours, theirs], queries.slice(0, TIMED_QUERIES), settings);
    const against = { name: 'Exact scan', figures: scans };
    report.add({
      work: `${title}, ${filter}`,
      unit: 'ops/s',
      figures,
      against,
      target: where ? undefined : { atLeast: 10 },
    });
  }
}

async function texts(data: Documents, settings: Settings, report: Report): Promise<void> {
  const title = `${figure(data.count)} documents`;
  const { graph, seconds } = await loaded(data, 'articles.csv');
  const peer = settings.peers ? new MiniSearch<Article>({ idField: 'k', fields: ['title', 'body'] }) : undefined;
  const articles = data.articles();
  const indexing = peer && [(await milliseconds(() => peer.addAll(articles))) / 1000];
  const against = (figures: number[] | undefined): Row['against'] => ({ name: 'MiniSearch', figures });
  report.add({ work: `${title}: loading and indexing`, unit: 's', figures: [seconds], against: against(indexing) });

  const ours = (text: string, first = FIRST): Promise<number[]> => keysOf(graph, MATCHING, { text, first });
  const theirs = (text: string, first = FIRST): number[] =>
    (peer?.search(text, { prefix: text.endsWith('*') }) ?? []).slice(0, first).map(({ id }) => id);
  for (const [kind, queryOf] of Object.entries(TEXT_QUERIES)) {
    const work = `${title}, ${kind}`;
    const queries = Array.from({ length: TIMED_QUERIES }, (_, at) => queryOf(at));
    // The two rank by different variants of BM25, so it is the matches that must agree.
    for (const text of peer ? queries : [])
      requireSame(
        work,
        [await ours(text, data.count), theirs(text, data.count)].map((keys) => keys.sort((a, b) => a - b)),
      );
    const [figures, others] = await ratesOf<string>(peer ? [ours, theirs] : [ours], queries, settings);
    report.add({ work, unit: 'ops/s', figures, against: against(others), target: { atLeast: 1 } });
  }
}

export const search: Case = async (settings, report) => {
  const data = await documents(settings.scale);
  if (settings.only !== 'documents') await vectors(data, settings, report);
  if (settings.only !== 'vectors') await texts(data, settings, report);
};
