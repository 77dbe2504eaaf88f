import {
  getNamedType,
  isAbstractType,
  Kind,
  parse,
  print,
  TypeInfo,
  valueFromASTUntyped,
  visit,
  visitWithTypeInfo,
} from 'graphql';

const selectionsOf = (text) => parse(`{ ${text} }`, { noLocation: true }).definitions[0].selectionSet.selections;

/** Inputs that pass validation and are refused when the field runs. */
const MISTAKES = { first: '-1', last: '-2', offset: '-1', _id: '"not an id"', eq: 'null', matches: '"("', max: '-1' };

/** Inputs whose variable can be left out without making a mistake. */
const DISPENSABLE = /^(where|edgeWhere|orderBy|edgeOrderBy|last|offset|eq|ne|lt|lte|gt|gte|isNull|startsWith)$/;

/** The same string with its characters written in the other ways that GraphQL has. */
function escaped(random, text) {
  const rewrite = (character) => {
    const units = character.split('').map((unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
    return random.pick([
      units.join(''),
      `\\u{${character.codePointAt(0).toString(16)}}`,
      JSON.stringify(character).slice(1, -1),
    ]);
  };
  return `"${[...text].map(rewrite).join('')}"`;
}

/**
 * Rewrites a plain operation with variables, defaults, fragments, directives, repeated fields, odd aliases and
 * escapes. Each argument that can be made a mistake becomes one with the probability `mistakes`, until one has:
 * of several, GraphQL leaves open which are reported.
 */
export function withRandomSyntax(random, schema, text, { mistakes = 0 } = {}) {
  const definitions = [];
  const fragments = [];
  const variables = {};
  const types = new TypeInfo(schema);
  // `print` writes an enum value as it is, so one can carry any text.
  const raw = (value) => ({ kind: Kind.ENUM, value });

  function variable(type, node, dispensable = false) {
    const name = `v${definitions.length}`;
    const defaulted = random.chance(0.2);
    definitions.push(`$${name}: ${type}${defaulted ? ` = ${print(node)}` : ''}`);
    const omitted = defaulted || (dispensable && random.chance(0.2));
    if (!omitted) variables[name] = structuredClone(valueFromASTUntyped(node));
    return `$${name}`;
  }

  function directives() {
    const condition = (value) => (random.chance(0.7) ? variable('Boolean!', { kind: Kind.BOOLEAN, value }) : value);
    const chosen = random.chance(0.2) ? random.some(['skip', 'include'], 1, 2) : [];
    return chosen.map((name) => `@${name}(if: ${condition(random.chance(name === 'skip' ? 0.3 : 0.7))})`).join(' ');
  }

  function rewriteInput(node) {
    const { name, value } = node;
    const type = types.getInputType();
    if (!type) return undefined;
    if (Object.hasOwn(MISTAKES, name.value) && /^(Int|ID|String)$/.test(String(type)) && random.chance(mistakes)) {
      mistakes = 0;
      return { ...node, value: raw(MISTAKES[name.value]) };
    }
    if (value.kind === Kind.VARIABLE || value.kind === Kind.ENUM) return undefined;
    if (random.chance(0.2)) return { ...node, value: raw(variable(type, value, DISPENSABLE.test(name.value))) };
    if (value.kind === Kind.STRING && random.chance(0.5)) return { ...node, value: raw(escaped(random, value.value)) };
    return undefined;
  }

  /** A type condition that holds for some or all of the parent's objects. */
  function conditionOn(parent) {
    const wider = parent.getInterfaces().filter(() => random.chance(0.5));
    return [...wider, ...(isAbstractType(parent) ? random.some(schema.getPossibleTypes(parent), 0, 1) : []), parent][0];
  }

  function rewriteSelections(node) {
    const parent = getNamedType(types.getParentType());
    const selections = node.selections.flatMap((selection) => {
      const own = { ...selection, directives: selectionsOf(`x ${directives()}`)[0].directives };
      if (!random.chance(0.3)) return [own];
      const condition = conditionOn(parent);
      const fits = selection.kind === Kind.FIELD && selection.name.value in condition.getFields();
      const on = fits ? condition : parent;
      const spread = () => {
        fragments.push(`fragment F${fragments.length} on ${on} { ${print(own)} }`);
        return `...F${fragments.length - 1} ${directives()}`;
      };
      const wrapped = random.choose(
        [2, spread],
        [2, () => `... on ${on} ${directives()} { ${print(own)} }`],
        [1, () => `... ${directives()} { ${print(own)} }`],
      );
      return [raw(wrapped), ...(random.chance(0.3) ? [selection] : [])];
    });
    if (random.chance(0.1))
      selections.push(...selectionsOf(`${random.pick(['__typename', 'constructor', 'toString'])}: __typename`));
    return { ...node, selections };
  }

  const visitor = { Argument: rewriteInput, ObjectField: rewriteInput, SelectionSet: { leave: rewriteSelections } };
  const [{ operation, selectionSet }] = visit(parse(text), visitWithTypeInfo(types, visitor)).definitions;
  const header = `${operation} Random${definitions.length > 0 ? `(${definitions.join(', ')})` : ''}`;
  return { source: [`${header} ${print(selectionSet)}`, ...fragments].join('\n'), variables };
}
