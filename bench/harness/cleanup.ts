type Step = () => unknown;

const steps: Step[] = [];
let running: Promise<void> = Promise.resolve();

/** Runs `step` when the current case ends, however it ends. Later steps run first. */
export function defer(step: Step): void {
  steps.push(step);
}

export function cleanUp(): Promise<void> {
  running = running.then(async () => {
    for (let step = steps.pop(); step; step = steps.pop()) {
      try {
        await step();
      } catch (error) {
        console.error('Could not clean up:', error);
      }
    }
  });
  return running;
}
