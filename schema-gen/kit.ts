import SchemaBuilder, { type InputType, type InterfaceRef, type ObjectRef } from '@pothos/core';
import {
  type GraphQLArgument,
  GraphQLInterfaceType,
  GraphQLList,
  GraphQLNonNull,
  GraphQLObjectType,
  type GraphQLScalarType,
  type GraphQLSchema,
} from 'graphql';
import { invariant } from '../engine/index.js';
import type { FieldSource, NodeSource, StandardResolvers } from '../resolvers/index.js';

type Options = { Context: Record<string, unknown> };
export type Types = PothosSchemaTypes.ExtendDefaultTypes<Options>;
export type Builder = PothosSchemaTypes.SchemaBuilder<Types>;

/** A named type. The types are only known at run time, so the kit holds the one set of casts that Pothos needs. */
export interface Ref {
  readonly name: string;
  readonly pothos: unknown;
}

/** How a field or an argument uses a type. */
export interface Use {
  readonly ref: Ref;
  readonly list: boolean;
  readonly required: boolean;
  readonly description?: string | undefined;
  /** For an argument. Its resolver must supply it too. */
  readonly defaultValue?: number;
  readonly hasNullItems?: boolean;
}

/** An entry that is undefined is left out. That is how what refers to an empty type goes with it. */
export type Entries<T> = Readonly<Record<string, T | undefined | false>>;

export interface Field extends Use {
  readonly source: FieldSource;
  readonly args: Entries<Use>;
}

const using =
  (list: boolean, required: boolean) =>
  (ref: Ref | undefined, description?: string): Use | undefined =>
    ref && { ref, list, required, description };

export const maybe = using(false, false);
export const one = using(false, true);
export const maybeList = using(true, false);
export const listOf = using(true, true);

export function field(use: Use | undefined, source: FieldSource, args: Entries<Use> = {}): Field | undefined {
  return use && { ...use, source, args };
}

export function hasEntries<T>(entries: Entries<T>): boolean {
  return Object.values(entries).some(Boolean);
}

function mapEntries<T, R>(entries: Entries<T>, map: (entry: T) => R): Record<string, R> {
  const mapped: Record<string, R> = {};
  for (const [name, entry] of Object.entries(entries)) if (entry) mapped[name] = map(entry);
  return mapped;
}

interface ObjectOptions {
  readonly description?: string | undefined;
  readonly implements?: readonly Ref[];
  readonly nodes?: NodeSource;
}

type OutputBuilder = { field(options: never): unknown };

/** Declares each type once, by name, and fills in its fields later, which lets types refer to each other. */
export class Kit {
  readonly builder: Builder = new SchemaBuilder<Options>({});
  private readonly refs = new Map<string, Ref>();
  private readonly pending: (() => void)[] = [];

  constructor(private readonly resolvers: StandardResolvers | undefined) {}

  find(name: string): Ref | undefined {
    return this.refs.get(name);
  }

  builtIn(name: string): Ref {
    return { name, pothos: name };
  }

  scalar(type: GraphQLScalarType): Ref {
    return this.declare(type.name, () =>
      this.builder.addScalarType(type.name as 'String', type as GraphQLScalarType<string, string>),
    );
  }

  /** `values` gives the GraphQL name of each value that resolvers see. */
  enum(name: string, values: () => ReadonlyMap<string, string>, description?: string): Ref {
    return this.declare(name, () => {
      const entries = [...values()].map(([value, spelled]) => [spelled, { value }] as const);
      return this.builder.enumType(name, { description, values: Object.fromEntries(entries) });
    });
  }

  input(name: string, fields: () => Entries<Use>, description?: string): Ref {
    return this.declare(name, () => {
      const ref = this.builder.inputRef<object>(name);
      this.pending.push(() => {
        const entries = fields();
        ref.implement({
          description,
          fields: (t) => mapEntries(entries, (use) => t.field(inputOptions(use))) as never,
        });
      });
      return ref;
    });
  }

  object(name: string, fields: () => Entries<Field>, options: ObjectOptions = {}): Ref {
    return this.declare(name, () => {
      const ref = this.builder.objectRef<unknown>(name);
      this.pending.push(() => ref.implement(this.typeOptions(fields(), options)));
      return ref;
    });
  }

  interface(name: string, fields: () => Entries<Field>, options: ObjectOptions): Ref {
    return this.declare(name, () => {
      const ref = this.builder.interfaceRef<unknown>(name);
      const resolveType = this.resolvers?.resolveType;
      this.pending.push(() => ref.implement({ ...this.typeOptions(fields(), options), resolveType } as never));
      return ref;
    });
  }

  union(name: string, members: readonly Ref[], nodes: NodeSource): Ref {
    const options = {
      types: members.map(({ pothos }) => pothos),
      resolveType: this.resolvers?.resolveType,
      extensions: { edgeway: nodes },
    };
    return this.declare(name, () => this.builder.unionType(name, options as never));
  }

  roots(query: Entries<Field>, mutation: Entries<Field>, subscription: Entries<Field>): void {
    this.builder.queryType({ fields: (t) => this.outputFields(t, query) });
    this.builder.mutationType({ fields: (t) => this.outputFields(t, mutation) });
    this.builder.subscriptionType({ fields: (t) => this.outputFields(t, subscription) });
  }

  objectRef<Shape>(name: string): ObjectRef<Types, Shape> {
    const ref = this.refs.get(name);
    invariant(ref, `the type ${name} is declared`);
    return ref.pothos as ObjectRef<Types, Shape>;
  }

  /** Fills in every type that has been referred to, and those that they refer to. */
  settle(): void {
    for (const fill of this.pending) fill();
    this.pending.length = 0;
  }

  toSchema(): GraphQLSchema {
    const schema = this.builder.toSchema({ sortSchema: false });
    attachArguments(schema);
    return schema;
  }

  private declare(name: string, make: () => unknown): Ref {
    let ref = this.refs.get(name);
    if (!ref) {
      ref = { name, pothos: make() };
      this.refs.set(name, ref);
    }
    return ref;
  }

  private typeOptions(fields: Entries<Field>, options: ObjectOptions) {
    return {
      description: options.description,
      interfaces: (options.implements ?? []).map((ref) => ref.pothos as InterfaceRef<Types, unknown>),
      extensions: { edgeway: options.nodes },
      fields: (t: OutputBuilder) => this.outputFields(t, fields),
    };
  }

  private outputFields(t: OutputBuilder, fields: Entries<Field>): never {
    return mapEntries(fields, ({ ref, list, required, description, source, args, hasNullItems = false }) =>
      t.field({
        type: list ? [ref.pothos] : ref.pothos,
        nullable: list ? { list: !required, items: hasNullItems } : !required,
        description,

        extensions: { edgeway: source, edgewayArgs: args },
        resolve: this.resolvers?.resolve ?? withoutStore,
        ...(source.kind === 'subscribe' && { subscribe: this.resolvers?.subscribe ?? withoutStore }),
      } as never),
    ) as never;
  }
}

/** Arguments are a third of all that a schema holds, and need nothing that Pothos adds, so they are spared its copying. */
function attachArguments(schema: GraphQLSchema): void {
  const extensions = Object.create(null);
  const argumentOf = (name: string, { ref, list, required, description, defaultValue }: Use): GraphQLArgument => {
    const named = schema.getType(ref.name) as GraphQLScalarType;
    const nullable = list ? new GraphQLList(new GraphQLNonNull(named)) : named;
    const type = required ? new GraphQLNonNull(nullable) : nullable;
    return {
      name,
      type,
      description,
      defaultValue,
      deprecationReason: undefined,
      astNode: undefined,
      extensions,
    };
  };
  for (const type of Object.values(schema.getTypeMap())) {
    if (!(type instanceof GraphQLObjectType || type instanceof GraphQLInterfaceType)) continue;
    for (const built of Object.values(type.getFields())) {
      const args = built.extensions.edgewayArgs as Entries<Use> | undefined;
      if (args) built.args = Object.entries(args).flatMap(([name, use]) => (use ? argumentOf(name, use) : []));
    }
  }
}

function withoutStore(): never {
  throw new Error('This schema was built without a store, to be printed or compared.');
}

function inputOptions({ ref, list, required, description }: Use) {
  return {
    type: (list ? [ref.pothos] : ref.pothos) as InputType<Types>,
    required: (list ? { list: required, items: true } : required) as boolean,
    description,
  };
}
