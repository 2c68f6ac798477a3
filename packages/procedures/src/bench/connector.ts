import type { Link } from '@beambench/instruments';

/** What it takes to bring up the instrument in one role. */
export interface Wiring {
  /** Opens a link that is named, logged and closed for the caller. */
  readonly open: (where: { driver: string; address: string; timeoutMs?: number }) => Promise<Link>;
}
