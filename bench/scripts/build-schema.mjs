// Prints the milliseconds that a new process takes from opening a store to having its GraphQL schema.
import { openGraph } from 'edgeway';

const began = performance.now();
const graph = await openGraph(process.argv[2]);
graph.graphqlSchema();
console.log(performance.now() - began);
await graph.close();
