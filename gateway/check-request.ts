import {
  type DocumentNode,
  type FragmentDefinitionNode,
  GraphQLError,
  Kind,
  Lexer,
  parse,
  type SelectionSetNode,
  Source,
  TokenKind,
} from 'graphql';
import type { Limits } from './limits.js';

function exceeded(message: string): GraphQLError {
  return new GraphQLError(message, { extensions: { code: 'LIMIT_EXCEEDED' } });
}

const tooDeep = (what: string, { maxDepth }: Limits): GraphQLError =>
  exceeded(`${what} nested more than ${maxDepth} deep; flatten it, or raise --max-depth.`);

const tooMany = ({ maxFields }: Limits): GraphQLError =>
  exceeded(
    `The operation has more than ${maxFields.toLocaleString('en-US')} fields with its fragments expanded; split it, or raise --max-fields.`,
  );

/** The parser recurses, so nesting is measured on the tokens first. Inputs nest only inside parentheses. */
function checkTokens(source: Source, limits: Limits): void {
  const lexer = new Lexer(source);
  let [parentheses, selections, inputs] = [0, 0, 0];
  for (let { kind } = lexer.advance(); kind !== TokenKind.EOF; { kind } = lexer.advance()) {
    if (kind === TokenKind.PAREN_L || kind === TokenKind.PAREN_R) parentheses += kind === TokenKind.PAREN_L ? 1 : -1;
    const opens = kind === TokenKind.BRACE_L || kind === TokenKind.BRACKET_L;
    if (!opens && kind !== TokenKind.BRACE_R && kind !== TokenKind.BRACKET_R) continue;
    if (parentheses > 0) inputs += opens ? 1 : -1;
    else selections += opens ? 1 : -1;
    if (inputs > limits.maxDepth) throw tooDeep('An input is', limits);
    // Inline fragments add braces and no depth, so the exact depth is left to the parsed document.
    if (selections > limits.maxDepth * 4) throw tooDeep('The selection is', limits);
  }
}

interface Extent {
  readonly fields: number;
  readonly depth: number;
}

/** Each fragment is measured once, so fragments that double at each level cost no more than their text. */
function checkSelections({ definitions }: DocumentNode, limits: Limits): void {
  const fragments = new Map<string, FragmentDefinitionNode>();
  for (const definition of definitions)
    if (definition.kind === Kind.FRAGMENT_DEFINITION) fragments.set(definition.name.value, definition);
  const measured = new Map<SelectionSetNode, Extent>();
  const measure = (set: SelectionSetNode | undefined, level: number): Extent => {
    if (!set) return { fields: 0, depth: 0 };
    const known = measured.get(set);
    if (known) return known;
    if (level > limits.maxDepth * 4) throw tooDeep('The selection is', limits);
    // A cycle of fragments measures as nothing here, and is refused by validation.
    measured.set(set, { fields: 0, depth: 0 });
    let [fields, depth] = [0, 0];
    for (const node of set.selections) {
      const inner = measure(
        node.kind === Kind.FRAGMENT_SPREAD ? fragments.get(node.name.value)?.selectionSet : node.selectionSet,
        level + 1,
      );
      const own = node.kind === Kind.FIELD ? 1 : 0;
      fields += Math.max(1, inner.fields + own);
      depth = Math.max(depth, inner.depth + own);
    }
    if (fields > limits.maxFields) throw tooMany(limits);
    measured.set(set, { fields, depth });
    return { fields, depth };
  };
  for (const definition of definitions) {
    if ('selectionSet' in definition && measure(definition.selectionSet, 0).depth > limits.maxDepth)
      throw tooDeep('The selection is', limits);
  }
}

export function parseWithin(text: string | Source, limits: Limits): DocumentNode {
  const source = typeof text === 'string' ? new Source(text) : text;
  checkTokens(source, limits);
  const document = parse(source);
  checkSelections(document, limits);
  return document;
}

export function checkVariables(variables: unknown, limits: Limits): void {
  const isTooDeep = (value: unknown, depth: number): boolean =>
    typeof value === 'object' &&
    value !== null &&
    (depth > limits.maxDepth || Object.values(value).some((inner) => isTooDeep(inner, depth + 1)));
  if (isTooDeep(variables, 0)) throw tooDeep('A variable is', limits);
}
