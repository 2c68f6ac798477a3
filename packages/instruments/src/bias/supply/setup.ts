// What is changed on a supply besides its voltages, and how it is put back.
import { InstrumentError } from '../../errors.js';
import type { Link } from '../../link/link.js';
import { sendAll } from '../../scpi.js';
import type { Hazard, Setting, SupplyDialect } from './dialects.js';
import type { SupplyPanel } from './panel.js';

export interface SupplySetup {
  /** The hazards that were found on. */
  readonly hazards: readonly string[];
  /** Before any voltage is set. They are never put back, since that would set one. */
  readonly endHazards: (how: { readonly isBlind: boolean }) => Promise<void>;
  /** Gives the commands that make these settings on the selected output, having noted what they replace. */
  readonly replace: (
    output: number,
    settings: readonly Setting[],
    how?: { readonly ifKnown: boolean },
  ) => Promise<string[]>;
  /** The replaced settings only if `inFull`, since some of them guard a live load. */
  readonly handBack: (inFull: boolean) => Promise<void>;
}

/** Reads the supply, and changes nothing but which output is selected. */
export async function supplySetup(
  link: Link,
  dialect: SupplyDialect,
  panel: SupplyPanel,
  outputs: readonly number[],
): Promise<SupplySetup> {
  const selectedAtFirst = await panel.selection();
  const selecting = (output: number): string[] => (dialect.select ? [`${dialect.select} ${output}`] : []);
  const replaced: { output: number; commands: string[] }[] = [];
  const found: { hazard: Hazard; output: number }[] = [];

  async function isOn({ query, whileOn = /^(ON|\+?1)$/i }: Hazard): Promise<boolean> {
    return whileOn.test((await panel.read(query)) ?? '');
  }

  for (const output of outputs) {
    await panel.select(output);
    for (const hazard of dialect.hazards) {
      const asker = hazard.outputs ? outputs.find((one) => hazard.outputs?.includes(one)) : output;
      if (output === asker && (await isOn(hazard))) found.push({ hazard, output });
    }
  }

  async function endHazards({ isBlind }: { isBlind: boolean }): Promise<void> {
    for (const { hazard, output } of found) {
      await sendAll(link, [...selecting(output), hazard.cure]);
      if (!isBlind && (await isOn(hazard)))
        throw new InstrumentError(link.name, `keeps ${hazard.name} on. Switch that off at its front panel.`);
    }
    found.length = 0;
  }

  const replace: SupplySetup['replace'] = async (output, settings, { ifKnown } = { ifKnown: false }) => {
    const [forth, back]: string[][] = [[], []];
    for (const [header, value] of settings) {
      const before = await panel.read(`${header}?`);
      if (before !== undefined) back.unshift(`${header} ${before}`);
      if (value !== undefined && (before !== undefined || !ifKnown)) forth.push(`${header} ${value}`);
    }
    if (back.length > 0) replaced.unshift({ output, commands: back });
    return forth;
  };

  async function handBack(inFull: boolean): Promise<void> {
    for (const { output, commands } of inFull ? replaced.splice(0) : []) {
      await panel.select(output);
      await sendAll(link, commands);
    }
    // Its knob turns whichever output is selected.
    await sendAll(link, [...selecting(selectedAtFirst), ...(dialect.farewell ?? [])]);
  }

  return { hazards: [...new Set(found.map(({ hazard }) => hazard.name))], endHazards, replace, handBack };
}
