/** A `.pg` file as it was written, before any name is looked up. */

export interface Source {
  readonly file: string;
  readonly text: string;
}

export interface Place {
  readonly source: Source;
  readonly offset: number;
}

export interface Name {
  readonly text: string;
  readonly place: Place;
}

export type Argument = { readonly place: Place; readonly label?: string } & (
  | { readonly kind: 'string' | 'number' | 'word'; readonly text: string }
  | { readonly kind: 'range'; readonly min?: string; readonly max?: string }
);

export interface Annotation {
  readonly name: Name;
  readonly args: readonly Argument[];
}

export type TypeSyntax = { readonly place: Place } & (
  | { readonly kind: 'named'; readonly name: string }
  | { readonly kind: 'enum'; readonly members: readonly string[] }
  | { readonly kind: 'list'; readonly element: TypeSyntax }
  | { readonly kind: 'map'; readonly key: TypeSyntax; readonly value: TypeSyntax }
  | { readonly kind: 'vector'; readonly args: readonly Argument[] }
);

export interface PropertySyntax {
  readonly name: Name;
  readonly type: TypeSyntax;
  readonly optional: boolean;
  readonly annotations: readonly Annotation[];
}

export interface Declaration {
  readonly kind: 'node' | 'edge' | 'interface';
  readonly name: Name;
  readonly annotations: readonly Annotation[];
  readonly implements: readonly Name[];
  /** An edge's ends: one name each, or the members of a union. */
  readonly from: readonly Name[];
  readonly to: readonly Name[];
  readonly properties: readonly PropertySyntax[];
  readonly constraints: readonly Annotation[];
}

export function textOf(argument: Argument | undefined): string | undefined {
  return argument?.kind === 'range' ? undefined : argument?.text;
}

export function annotationNamed(annotations: readonly Annotation[], name: string): Annotation | undefined {
  return annotations.findLast((annotation) => annotation.name.text === name);
}

/** The first argument of the named annotation. */
export function annotationText(annotations: readonly Annotation[], name: string): string | undefined {
  return textOf(annotationNamed(annotations, name)?.args[0]);
}
