import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { ApiError } from '../api/client.js';
import { refresh, session } from '../session.js';
import { Checkbox } from '../ui/controls.js';
import { Dialog } from '../ui/dialog.js';
import { counted } from '../ui/format.js';
import { useLoaded } from '../ui/hooks.js';
import { announce, ErrorNotice, Loading, Notice } from '../ui/notices.js';
import { Scroller } from '../ui/scroller.js';
import { applySchema, draft, type Migration } from './draft.js';

interface Plan extends Migration {
  /** Why the change is refused unless it is forced. */
  readonly danger?: string;
}

async function planOf(text: string, signal: AbortSignal): Promise<Plan> {
  await refresh();
  try {
    return await applySchema(text, { dryRun: true, force: false }, signal);
  } catch (error) {
    if (!(error instanceof ApiError) || error.code !== 'SCHEMA_INVALID') throw error;
    return { ...(await applySchema(text, { dryRun: true, force: true }, signal)), danger: error.message };
  }
}

export function PlanDialog({ text, onClose }: { text: string; onClose(): void }): VNode {
  const { data: plan, error, loading } = useLoaded((signal) => planOf(text, signal), []);
  const [force, setForce] = useState(false);
  const apply = async (): Promise<void> => {
    const { steps } = await applySchema(text, { dryRun: false, force });
    await refresh();
    draft.value = undefined;
    announce(`Applied the schema: ${counted(steps.length, 'step')}.`);
  };
  return (
    <Dialog
      title="Migration plan"
      action="Apply"
      danger={force}
      disabled={!plan || (plan.danger !== undefined && !force)}
      onSubmit={apply}
      onClose={onClose}
    >
      {loading && <Loading />}
      <ErrorNotice error={error} />
      {draft.value && draft.value.base !== session.value?.catalog.text && (
        <Notice tone="warning">
          The stored schema has changed since you began. This plan replaces it with your text.
        </Notice>
      )}
      {plan?.steps.length === 0 && <p>No type or constraint changes. Only the text is stored anew.</p>}
      {plan && plan.steps.length > 0 && (
        <Scroller label="Steps">
          <ol class="steps">
            {plan.steps.map((step) => (
              <li key={step}>{step}</li>
            ))}
          </ol>
        </Scroller>
      )}
      {plan && plan.warnings.length > 0 && <Notice tone="warning">{plan.warnings.join('\n')}</Notice>}
      {plan?.danger && (
        <>
          <Notice tone="bad">{plan.danger}</Notice>
          <Checkbox label="Force this change, which cannot be undone" value={force} onChange={setForce} />
        </>
      )}
    </Dialog>
  );
}
