import { type GraphQLResolveInfo, getNamedType } from 'graphql';
import { type Database, EdgewayError, isObject, type Model, parseValue, UID, type View } from '../../engine/index.js';
import { sourceOfType } from '../field-source.js';
import { FieldFault, faultAt, toGraphQLError } from './errors.js';
import { type Answer, Operation, type OperationOptions } from './operation.js';
import { FieldPlan, planObject } from './plan.js';
import { Row } from './rows.js';

/** What the resolvers of one generated schema work on. */
export interface Host {
  readonly database: Database;
  readonly model: Model;
  readonly options: OperationOptions;
}

const ROW = Symbol('row');

interface Execution {
  readonly operation: Operation;
  /** Root fields of a mutation that were committed along with an earlier one. */
  readonly committed: Map<string, Promise<Answer>>;
}

/** graphql-js makes one `variableValues` for each execution, and offers nothing else to tell executions apart. */
const executions = new WeakMap<object, Execution>();

/** A caller that has an operation under way already passes it as the root value. */
function executionOf(host: Host, { variableValues, rootValue }: GraphQLResolveInfo): Execution {
  let execution = executions.get(variableValues);
  if (!execution) {
    const operation =
      rootValue instanceof Operation
        ? rootValue
        : new Operation(host.database, host.model, variableValues, host.options);
    execution = { operation, committed: new Map() };
    executions.set(variableValues, execution);
  }
  return execution;
}

function rowOf(source: unknown): Row | undefined {
  return source instanceof Row ? source : (source as { [ROW]?: Row } | null | undefined)?.[ROW];
}

function reveal(cell: unknown, isLeaf: boolean): unknown {
  if (isLeaf || cell === null) return cell;
  if (Array.isArray(cell)) return cell.map((row) => reveal(row, false));
  const row = cell as Row;
  return row.exposed ? { ...row.exposed, [ROW]: row } : row;
}

/** A field that a library user added may return any object with the `_id` of a node. */
function findReturned(view: View, source: unknown, info: GraphQLResolveInfo): number {
  const id = parseValue(
    UID,
    isObject(source) ? source._id : undefined,
    `The _id of a ${info.parentType.name}`,
  ) as string;
  const node = view.find({ kind: 'id', id });
  if (node === undefined) throw new EdgewayError('NOT_FOUND', `There is no node with _id ${id}.`);
  return node;
}

/** The first of a run of our mutation fields commits them all as one transaction. */
function commitRun({ operation, committed }: Execution, info: GraphQLResolveInfo): Promise<Answer> {
  const key = String(info.path.key);
  if (!committed.has(key)) {
    const planner = { schema: info.schema, fragments: info.fragments, variables: info.variableValues };
    const plan = planObject(planner, info.parentType, [info.operation.selectionSet]);
    const rest = plan.fields.slice(plan.slots.get(key));
    const foreign = rest.findIndex(({ source }) => !source);
    const fields = foreign < 0 ? rest : rest.slice(0, foreign);
    const answers = operation.commit(fields);
    for (const [at, field] of fields.entries()) {
      const answer = answers.then((all) => all[at] as Answer);
      // graphql-js may stop at an earlier field and never await this one.
      answer.catch(() => undefined);
      committed.set(field.key, answer);
    }
  }
  return committed.get(key) as Promise<Answer>;
}

async function resolveUnplanned(host: Host, source: unknown, info: GraphQLResolveInfo): Promise<unknown> {
  const execution = executionOf(host, info);
  const { operation } = execution;
  const planner = { schema: info.schema, fragments: info.fragments, variables: info.variableValues };
  const field = new FieldPlan(planner, info.parentType, info.fieldNodes, String(info.path.key));
  try {
    if (field.source?.kind === 'write') return reveal((await commitRun(execution, info)).cell, field.isLeaf);
    const answer = await operation.withSnapshot((view) => {
      const nodeSource = sourceOfType(info.parentType);
      if (!nodeSource) return operation.read(field, info.path.prev ? source : null);
      const node = findReturned(view, source, info);
      if (nodeSource.typeName(view, node) === info.parentType.name) return operation.read(field, node);
      throw new EdgewayError('NOT_FOUND', `The node that was returned is no ${info.parentType.name}.`);
    });
    return reveal(answer.cell, field.isLeaf);
  } catch (error) {
    throw toGraphQLError(error instanceof FieldFault ? error : faultAt(error, info.fieldNodes));
  }
}

export interface StandardResolvers {
  resolve(source: unknown, args: unknown, context: unknown, info: GraphQLResolveInfo): unknown;
  resolveType(source: unknown, context: unknown, info: GraphQLResolveInfo): string | Promise<string | undefined>;
}

/**
 * Resolvers for plain graphql-js. A root field reads its whole selection in steps, and the fields below it only look
 * their values up, so there is no promise for each row.
 */
export function standardResolvers(host: Host): StandardResolvers {
  return {
    resolve(source, _args, _context, info) {
      const row = rowOf(source);
      const slot = row?.plan.slots.get(String(info.path.key));
      if (!row || slot === undefined || row.plan.fields[slot]?.nodes[0] !== info.fieldNodes[0]) {
        return resolveUnplanned(host, source, info);
      }
      return reveal(row.cells[slot], !!row.plan.fields[slot]?.isLeaf);
    },
    resolveType(source, _context, info) {
      const nodeSource = sourceOfType(getNamedType(info.returnType));
      return (
        rowOf(source)?.plan.type.name ??
        executionOf(host, info)
          .operation.withSnapshot(async (view) => nodeSource?.typeName(view, findReturned(view, source, info)))
          .catch((error) => Promise.reject(toGraphQLError(error)))
      );
    },
  };
}
