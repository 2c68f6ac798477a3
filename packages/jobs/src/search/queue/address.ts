import { withTraits } from '../../engine/fields.js';
import { text } from '../../inputs/values.js';

function isRedis(address: string): boolean {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  return !!url?.hostname && /^rediss?:$/.test(url.protocol) && /^\/?\d*$/.test(url.pathname);
}

/** The complaint does not repeat the address, which may hold a password. */
export const queueAddress = withTraits(
  text.refine(isRedis, 'give an address such as redis://host:6379, or rediss://user:password@host:6380/0'),
  { value: 'URL', names: 'local' },
);

/** Without its user and password. */
export function shownAddress(address: string): string {
  const { protocol, host, pathname } = new URL(address);
  return `${protocol}//${host}${pathname}`;
}
