/** LMDB tells nobody of another process's commit, so it is looked for. */
const POLL_MS = 20;

/** Tells listeners that a store may have a new commit: at once for this process's, and soon for another's. */
export class CommitWatch {
  private readonly listeners = new Set<() => void>();
  private timer: NodeJS.Timeout | undefined;
  private commit = -1;

  constructor(private readonly latest: () => number) {}

  /** Returns what ends the listening. It does not keep the process alive. */
  listen(listener: () => void): () => void {
    this.listeners.add(listener);
    this.timer ??= setInterval(() => this.look(), POLL_MS).unref();
    return () => {
      this.listeners.delete(listener);
      if (this.listeners.size === 0) this.stop();
    };
  }

  look(): void {
    const commit = this.listeners.size > 0 ? this.latest() : this.commit;
    if (commit === this.commit) return;
    this.commit = commit;
    for (const listener of this.listeners) listener();
  }

  /** Listeners hear of this too, and find the store closed. */
  close(): void {
    const listeners = [...this.listeners];
    this.listeners.clear();
    this.stop();
    for (const listener of listeners) listener();
  }

  private stop(): void {
    clearInterval(this.timer);
    this.timer = undefined;
  }
}
