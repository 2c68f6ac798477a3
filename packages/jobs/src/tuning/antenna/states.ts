import { highest, lowest, steps } from '@beambench/kernel';
import * as rf from '@beambench/rf';

/** One arm, at one setting of every arm. */
export interface State extends Omit<rf.ArmFigures, 'peakVoltsAt1W'> {
  readonly arm: number;
  readonly settings: readonly number[];
  readonly memsEfficiency: number;
  readonly pullHz: number;
  readonly peakVolts: number;
  readonly overdrives: readonly string[];
}

/** Each arm at `bias`, or else over its whole range with the other in the middle of its own. */
export function statesOf(antenna: rf.Antenna, powerDbm: number, bias?: readonly number[]): State[] {
  const middle = antenna.arms.map((_, arm) => rf.settingsOf(antenna, arm)).map((all) => all[all.length >> 1]);
  return antenna.arms.flatMap((_, arm) =>
    (bias ? [bias] : rf.settingsOf(antenna, arm).map((setting) => middle.with(arm, setting))).map(
      (settings) => stateOf(antenna, settings, arm, powerDbm),
    ),
  );
}

function stateOf(antenna: rf.Antenna, settings: readonly number[], arm: number, powerDbm: number): State {
  const figures = rf.armFigures(antenna, settings, arm);
  const { peakVoltsAt1W, ...shown } = figures;
  const peakVolts = rf.peakVoltsAt(figures, powerDbm);
  return {
    arm,
    settings,
    ...shown,
    memsEfficiency: rf.memsEfficiency(antenna, settings, arm),
    pullHz: rf.pullHz(antenna, settings[arm], arm),
    peakVolts,
    overdrives: rf.overdrives(rf.capacitorOf(antenna, arm), settings[arm], peakVolts),
  };
}

/** Frequencies that show every arm's band. */
export function sweepOf({ arms }: rf.Antenna): Float64Array {
  const edgesHz = arms.flatMap(({ bandHz }) => bandHz);
  const [fromHz, toHz] = [0.85 * lowest(edgesHz), 1.05 * highest(edgesHz)];
  return steps(fromHz, toHz, (toHz - fromHz) / 800);
}
