import type { Diagnostics } from '../language/diagnostics.js';
import { annotationNamed, type PropertySyntax, textOf } from '../language/syntax.js';
import type { HasProperties } from '../model.js';

/**
 * No plain text of an `@encrypted` property is kept outside its record, as a search index, a vector or a blob would be.
 *
 * Passes: `ssn: String @encrypted`. Fails: `ssn: String @encrypted @search`.
 */
export function checkProtection(syntax: PropertySyntax, owner: HasProperties, diagnostics: Diagnostics): void {
  const property = owner.propertyByName.get(syntax.name.text);
  const encrypted = annotationNamed(syntax.annotations, 'encrypted');
  if (property && encrypted && property.type.family === 'blob') {
    diagnostics.error(encrypted.name.place, `${property.label} is a Blob, whose bytes cannot be @encrypted.`);
  }
  for (const { name, args } of syntax.annotations) {
    const derives = name.text === 'search' || name.text === 'embed' || (name.text === 'index' && args.length > 0);
    const source =
      name.text === 'embed' && args[0]?.label !== 'model' ? owner.propertyByName.get(textOf(args[0]) ?? '') : undefined;
    const exposed = derives ? [property, source].find((each) => each?.encrypted) : undefined;
    if (exposed)
      diagnostics.error(name.place, `${exposed.label} is @encrypted, so it cannot take part in @${name.text}.`);
  }
}
