import type { ChannelCodes } from '@beambench/kernel';
import type { BeamformerDriver, Wiring } from '../../drivers/driver.js';
import { InstrumentError, quote } from '../../errors.js';
import { inTurn } from '../../in-turn.js';
import { completeLines, type Frame, line } from '../../link/frames.js';
import type { Link } from '../../link/link.js';
import { wait } from '../../wait.js';
import type { Beamformer } from '../role.js';
import { checkTemplates, type Exchange, exchangesFor, listed, type TextBoardSettings } from './commands.js';
import type { Entry } from './keys.js';

export async function connectTextBoard(
  link: Link,
  settings: TextBoardSettings,
  { lastTry }: Pick<Wiring, 'lastTry'> = {},
): Promise<Beamformer> {
  const { channels, phase, attenuation, identify, banner, echo = false, lineEnd = '\n' } = settings;
  checkTemplates(settings);
  const [enabling, disabling] = [settings.enable, settings.safe].map((list) => listed(list ?? [], settings));
  const takeTurn = inTurn();
  let checkLink: (() => void) | undefined;
  let [mayBeOn, isOn, isHeld] = [false, false, false];

  const ask = (command: string, signal?: AbortSignal): Promise<string> =>
    link.ask(command + lineEnd, (received) => completeLines(received).at(echo ? 1 : 0), { signal });

  async function send({ command, reply }: Exchange, signal?: AbortSignal): Promise<void> {
    signal?.throwIfAborted();
    if (reply === null) {
      // An echo that was left on its way would be taken for the answer to `identify`.
      await (echo ? link.ask(command + lineEnd, line, { signal }) : link.send(command + lineEnd));
      return;
    }
    const answer = await ask(command, signal);
    if (reply === undefined || answer === reply) return;
    checkLink?.();
    throw new InstrumentError(
      link.name,
      `answered ${quote(command)} with ${quote(answer)}, not ${quote(reply)}, so the beam is only partly set. ` +
        'Check the commands and the reply in the BENCH file.',
    );
  }

  async function sendAll(exchanges: readonly Exchange[], signal?: AbortSignal): Promise<void> {
    for (const exchange of exchanges) await send(exchange, signal);
  }

  /** Opening the port may have restarted the board. If its banner comes only now, it was deaf to some of the beam. */
  async function sendFirst(exchanges: readonly Exchange[], signal?: AbortSignal): Promise<void> {
    const checkStart = link.watch(banner);
    await sendAll(exchanges, signal);
    checkLink = link.watch(banner);
    try {
      checkStart();
    } catch {
      await sendAll(exchanges, signal);
    }
  }

  async function apply(codes: readonly ChannelCodes[], signal?: AbortSignal): Promise<void> {
    const exchanges = exchangesFor(codes, settings);
    isHeld = false;
    await (checkLink ? sendAll : sendFirst)(exchanges, signal);
    if (!isOn) {
      mayBeOn = enabling.length > 0;
      await sendAll(enabling, signal);
      isOn = true;
    }
    await wait(settings.settleMs ?? 0, signal);
    checkLink?.();
  }

  /** A board that is starting is deaf, so a question finds it out before its banner does. */
  async function confirm(): Promise<void> {
    if (identify !== undefined) await ask(identify);
    checkLink?.();
  }

  /** Every command goes out, even if an earlier reply is owed or this one is wrong. */
  async function makeSafe(): Promise<void> {
    [isOn, isHeld] = [false, false];
    const errors: unknown[] = [];
    for (const { command, reply } of disabling) {
      const acknowledged: Frame<string> = (received) =>
        completeLines(received)
          .slice(echo ? 1 : 0)
          .find((answer) => reply === undefined || answer === reply);
      await (
        reply === null || errors.length > 0
          ? link.send(command + lineEnd)
          : link.ask(command + lineEnd, acknowledged, { isTagged: true })
      ).catch((error: unknown) => errors.push(error));
    }
    if (errors.length > 0) throw errors[0];
    mayBeOn = false;
  }

  async function switchOffBlind(): Promise<void> {
    for (const { command } of disabling) await link.send(command + lineEnd);
  }

  async function identityOf(command: string): Promise<string> {
    return ask(command).catch(async (error: unknown) => {
      if (disabling.length > 0) await lastTry?.(switchOffBlind);
      throw error;
    });
  }

  await wait(settings.startupMs ?? 0);
  const identity = identify === undefined ? 'text board' : await identityOf(identify);
  return {
    identity,
    channels,
    resolution: { phase, attenuation },
    apply: (codes, signal) => takeTurn(() => apply(codes, signal)),
    confirm: () => takeTurn(confirm),
    hold: () => {
      isHeld = isOn;
    },
    ...(disabling.length > 0 && { makeSafe: () => takeTurn(makeSafe) }),
    release: () =>
      takeTurn(async () => {
        if (mayBeOn && !isHeld) await makeSafe();
      }),
  };
}

export const driver: BeamformerDriver<Entry> = {
  connect: async (entry, wiring) => connectTextBoard(await wiring.open(entry), entry, wiring),
  describe: ({ channels, phase, attenuation }) => ({ board: { channels, phase, attenuation }, parts: [] }),
  transmits: ({ enable }) => enable !== undefined,
  advice: ({ identify }) => [
    identify === undefined && 'with no "identify" command, all that is known is that its port opens',
  ],
};
