export interface ClusterOptions {
  /** One or more NATS servers, separated by commas. */
  readonly url: string;
  /** Tells this cluster from others on the same servers. */
  readonly name: string;
  /** How many NATS servers hold the log. It counts only for the gateway that makes the stream. */
  readonly replicas?: number | undefined;
  /** After how many entries a snapshot is taken and the log trimmed. */
  readonly snapshotEvery: number;
}

export const DEFAULT_CLUSTER_NAME = 'edgeway';
export const DEFAULT_SNAPSHOT_EVERY = 10_000;
