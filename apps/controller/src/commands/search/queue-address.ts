import { InputError } from '@beambench/kernel';

/** Not an `optionReader`, because commander would repeat the address in its complaint, password and all. */
export function queueAddress(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url?.hostname && /^rediss?:$/.test(url.protocol) && /^\/?\d*$/.test(url.pathname)) return url;
  throw new InputError(
    '--queue takes an address such as redis://host:6379, or rediss://user:password@host:6380/0',
  );
}

/** Without its user and password. */
export function shownAddress({ protocol, host, pathname }: URL): string {
  return `${protocol}//${host}${pathname}`;
}
