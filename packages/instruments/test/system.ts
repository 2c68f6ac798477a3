import { spawn, spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';

export function requireProgram(program: string, debianPackage: string) {
  if (spawnSync('sh', ['-c', 'command -v "$0"', program]).status !== 0) {
    throw new Error(`${program} is missing: install the Debian package ${debianPackage}`);
  }
}

/** Runs until the test ends. */
export function startProgram(program: string, debianPackage: string, args: string[]) {
  requireProgram(program, debianPackage);
  const child = spawn(program, args, { stdio: 'ignore' });
  onTestFinished(() => void child.kill());
  return child;
}

/** Two pseudo-terminals, joined like the ends of a cable. */
export async function serialCable() {
  const folder = mkdtempSync(join(tmpdir(), 'beambench-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const [host, device] = [join(folder, 'host'), join(folder, 'device')];
  const socat = startProgram(
    'socat',
    'socat',
    [host, device].map((path) => `pty,raw,echo=0,link=${path}`),
  );
  await vi.waitUntil(() => existsSync(host) && existsSync(device), 10_000);
  return { host, device, unplug: () => socat.kill() };
}
