import { isDeepStrictEqual } from 'node:util';
import { LinkError } from '../errors.js';
import type { Frame } from './frames.js';
import { type AskOptions, type Link, show } from './link.js';

/**
 * Stands in for the checksum that most protocols lack: each question is asked until two answers agree, three times
 * at most. Only for questions that change nothing and whose answer holds still.
 */
export function askingTwice(link: Link): Link {
  async function ask<Reply>(
    request: string | Uint8Array,
    frame: Frame<Reply>,
    options?: AskOptions,
  ): Promise<Reply> {
    const once = (): Promise<Reply> => link.ask(request, frame, options);
    return agreed(link, show(request), await once(), once);
  }
  return { ...link, ask };
}

/** `first`, if reading again gives the same; or else whichever two of three agree. */
export async function agreed<Reply>(
  link: Link,
  what: string,
  first: Reply,
  again: () => Promise<Reply>,
): Promise<Reply> {
  const second = await again();
  if (isDeepStrictEqual(first, second)) return first;
  const third = await again();
  if (isDeepStrictEqual(first, third) || isDeepStrictEqual(second, third)) return third;
  throw new LinkError(
    link.name,
    `gave three different answers to ${what}, so its replies are being garbled. Check its cable and baud rate.`,
  );
}

/** TCP has a checksum of its own from end to end. Serial lines and GPIB have none. */
export function lacksChecksum(address: string): boolean {
  return !/^tcp:[^?]*$/i.test(address);
}
