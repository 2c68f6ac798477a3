import { connectRotctld, openLink } from '@beambench/instruments';
import { serveDevice } from '@beambench/virtual-bench';
import { expect, it, onTestFinished, vi } from 'vitest';
import { startProgram } from './system.js';

async function dummyRotator() {
  const { address, close } = await serveDevice(() => undefined);
  await close();
  startProgram('rotctld', 'libhamlib-utils', ['-m', '1', '-T', '127.0.0.1', '-t', new URL(address).port]);
  return async () => {
    const link = await vi.waitFor(() => openLink(address, { name: 'rotctld' }), 10_000);
    onTestFinished(() => link.close());
    const azimuthDeg = async () =>
      Number(await link.ask('p\n', (received) => /^(.+)\n.+\n/.exec(received.toString())?.[1]));
    return { positioner: await connectRotctld(link), azimuthDeg };
  };
}

it("waits for Hamlib's dummy rotator to arrive, and hears its refusal", async () => {
  const { positioner, azimuthDeg } = await (await dummyRotator())();
  expect(positioner.identity).toBe('Dummy rotator');
  expect(await positioner.moveTo(-4.5)).toBe(-4.5);
  expect(await azimuthDeg()).toBe(-4.5);
  await expect(positioner.moveTo(999)).rejects.toThrow('out of its range');
});

it('stops it when a move is interrupted', async () => {
  const connect = await dummyRotator();
  const [{ positioner }, onlooker] = [await connect(), await connect()];
  await expect(positioner.moveTo(170, AbortSignal.timeout(500))).rejects.toThrow();
  await positioner.release();
  await new Promise((resolve) => setTimeout(resolve, 500));
  const stoppedDeg = await onlooker.azimuthDeg();
  await new Promise((resolve) => setTimeout(resolve, 500));
  expect(stoppedDeg).toBeGreaterThan(0);
  expect(await onlooker.azimuthDeg()).toBe(stoppedDeg);
});
