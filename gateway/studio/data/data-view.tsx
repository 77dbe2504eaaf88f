import type { VNode } from 'preact';
import type { Session } from '../session.js';
export function DataInView(_: { session: Session }): VNode {
  return <p />;
}
