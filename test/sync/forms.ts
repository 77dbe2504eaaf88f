import { edge, mappingOf, vertex } from './mappings.js';

export const TABLES = {
  people: 'login,full name,age\nada,Ada,36\nbo,Bo,\n',
  knows: 'number,a,b,since\n1,ada,bo,2020-05-01\n',
};

const at = (table) => ({ catalog: 'c', schema: 'public', table });
const renamed = (pairs) =>
  Object.entries(pairs).map(([targetFieldName, sourceFieldName]) => ({ sourceFieldName, targetFieldName }));
const v0 = mappingOf(
  [vertex('Person', 'people', { login: 'String' }, { age: 'int' })],
  [edge('KNOWS', 'knows', ['Person', { a: 'String' }], ['Person', { b: 'String' }], { since: 'Date' })],
);
v0.graph.vertices[0].oneToOne.id.fields[0].alias = 'id';

/** One graph, mapped from `TABLES` in each of the three forms. */
export const FORMS = {
  legacy: {
    vertices: [
      {
        label: 'Person',
        mappedTableSource: { ...at('people'), metaFields: { id: 'login' } },
        attributes: [{ name: 'age', type: 'Int' }],
      },
    ],
    edges: [
      {
        label: 'KNOWS',
        from: 'Person',
        to: 'Person',
        mappedTableSource: { ...at('knows'), metaFields: { id: 'number', from: 'a', to: 'b' } },
        attributes: [{ name: 'since', type: 'Date' }],
      },
    ],
  },
  v0,
  v1: {
    node: [
      {
        label: 'Person',
        id: [{ name: 'id', type: 'STRING' }],
        attribute: [{ name: 'age', type: 'INT' }],
        dataSourceGroup: {
          externalDataSource: { enabled: false, ...at('people'), mappedField: renamed({ id: 'login' }) },
        },
      },
    ],
    edge: [
      {
        label: 'KNOWS',
        fromNodeLabel: 'Person',
        toNodeLabel: 'Person',
        fromKey: [{ name: 'from', type: 'STRING' }],
        toKey: [{ name: 'to', type: 'STRING' }],
        attribute: [{ name: 'since', type: 'DATE' }],
        dataSourceGroup: { externalDataSource: { ...at('knows'), mappedField: renamed({ from: 'a', to: 'b' }) } },
      },
    ],
  },
};
