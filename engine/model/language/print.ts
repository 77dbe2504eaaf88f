import type { Annotation, Argument, Declaration, Name, PropertySyntax, TypeSyntax } from './syntax.js';

const ESCAPES: Readonly<Record<string, string>> = { '"': '\\"', '\\': '\\\\', '\n': '\\n', '\r': '\\r', '\t': '\\t' };

export function printString(text: string): string {
  return `"${text.replace(/["\\\n\r\t]/g, (character) => ESCAPES[character] ?? character)}"`;
}

function printArgument(argument: Argument): string {
  const label = argument.label === undefined ? '' : `${argument.label}=`;
  if (argument.kind === 'range') return `${label}${argument.min ?? ''}..${argument.max ?? ''}`;
  return label + (argument.kind === 'string' ? printString(argument.text) : argument.text);
}

export function printAnnotation({ name, args }: Annotation): string {
  return args.length === 0 ? `@${name.text}` : `@${name.text}(${args.map(printArgument).join(', ')})`;
}

function printType(type: TypeSyntax): string {
  switch (type.kind) {
    case 'named':
      return type.name;
    case 'enum':
      return `enum(${type.members.join(', ')})`;
    case 'list':
      return `[${printType(type.element)}]`;
    case 'map':
      return `Map<${printType(type.key)}, ${printType(type.value)}>`;
    case 'vector':
      return `Vector(${type.args.map(printArgument).join(', ')})`;
  }
}

export function printPropertyType({ type, optional }: PropertySyntax): string {
  return printType(type) + (optional ? '?' : '');
}

const joined = (names: readonly Name[], separator: string): string => names.map(({ text }) => text).join(separator);

function printDeclaration(declaration: Declaration): string {
  const { kind, name, from, to } = declaration;
  const header = [
    kind === 'edge' ? `edge ${name.text}: ${joined(from, ' | ')} -> ${joined(to, ' | ')}` : `${kind} ${name.text}`,
    ...declaration.annotations.map(printAnnotation),
    ...(declaration.implements.length > 0 ? [`implements ${joined(declaration.implements, ', ')}`] : []),
  ].join(' ');
  const members = [
    ...declaration.properties.map((property) =>
      [`${property.name.text}:`, printPropertyType(property), ...property.annotations.map(printAnnotation)].join(' '),
    ),
    ...declaration.constraints.map(printAnnotation),
  ];
  if (members.length === 0) return kind === 'edge' ? header : `${header} {}`;
  return `${header} {\n${members.map((member) => `  ${member}\n`).join('')}}`;
}

/** Text that parses back to the same declarations. Comments and layout are not kept. */
export function printSchema(declarations: readonly Declaration[]): string {
  return declarations.map((declaration) => `${printDeclaration(declaration)}\n`).join('\n');
}
