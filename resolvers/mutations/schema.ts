import { applySchema, type Review } from '../../engine/index.js';
import { type FieldSource, write } from '../field-source.js';

export function applySchemaField(review: Review): FieldSource {
  return write(
    (args) => (transaction) => {
      const source = { file: 'schema', text: args.schema as string };
      const flags = { extend: args.extend === true, dryRun: args.dryRun === true, force: args.force === true };
      return applySchema(transaction, { source, ...flags }, review);
    },
    'admin',
  );
}
