/** Every driver that a bench job can use, with its virtual counterpart and the truth behind that. */
import { type Complex, cx, dbToAmplitude, radians } from '@beambench/kernel';
import {
  type AnalyserDriver,
  type Device,
  type Response,
  virtualAd5504,
  virtualAd5676,
  virtualAdar1000s,
  virtualAnalyser,
  virtualBoard,
  virtualBridge,
  type VirtualChip,
  type VirtualDac,
  virtualDp832,
  virtualE3631a,
  virtualEmCenter,
  virtualGrbl,
  virtualKeithley2400,
  virtualMcp4728,
  virtualMiniCircuits,
  type VirtualOutputs,
  virtualPrologix,
  virtualRotator,
  type VirtualRotator,
  virtualShiftRegisters,
  type VirtualSupply,
} from '@beambench/virtual-bench';

export const MOST_DEG = 30;
export const LOAD = { maxVolts: 5, slewVoltsPerSecond: 100 };
const DEG_PER_SECOND = 5000;
const DEG_PER_VOLT = 72;
const BAND = ['1.9 GHz', '2.1 GHz'];
const BANNER = 'board ready';

/** The far end of one link. */
export interface Station {
  readonly name: string;
  readonly device: Device;
  /** Gives what it says as it boots, or nothing if its port or socket goes with it. */
  readonly restart: () => string | undefined;
  /** Its data have no check, so a flipped bit in them cannot be found. */
  readonly isUnchecked?: boolean;
}

type Keys = Record<string, unknown>;
/** The keys that reach a station in this sitting. */
export type Reach = (station: Station) => { address: string; timeout: string };

interface Part {
  readonly stations: readonly Station[];
  /** Its roles in a BENCH file. */
  readonly roles: (reach: Reach) => Record<string, Keys>;
}

interface Board extends Part {
  readonly channels: number;
  readonly states: () => readonly { readonly phaseDeg: number; readonly attenuationDb: number }[];
  /** Each bias source that the loads have been on. */
  readonly biases?: readonly VirtualOutputs[];
}

export interface Rig extends Part {
  readonly channels: number;
  readonly biases: readonly VirtualOutputs[];
  readonly farthestDeg: () => number;
  /** As the person at the bench would, when asked for a standard. */
  readonly fit: (ask: string) => void;
}

/** What is on the VNA's ports. */
export type UnderTest = 'array' | 'antenna' | 'standards';

/** One that forgets everything when it restarts. `lives` has each of its selves in turn. */
function forgetful<Life extends { device: Device }>(
  name: string,
  boot: () => Life,
  banner?: string,
): Station & { lives: Life[]; now: () => Life } {
  const lives = [boot()];
  const now = (): Life => lives[lives.length - 1];
  return {
    name,
    lives,
    now,
    device: (connection) => {
      now().device(connection);
    },
    restart: () => {
      lives.push(boot());
      return banner;
    },
  };
}

function bridgeTo(name: string, chips: readonly VirtualChip[]): Station {
  const { device, reset } = virtualBridge(chips);
  return {
    name: `bridge to ${name}`,
    device,
    restart: () => {
      reset();
      return '';
    },
  };
}

function textBoard(): Board {
  const board = forgetful('text-board', () => virtualBoard(2), `${BANNER}\r\n`);
  return {
    stations: [board],
    channels: 2,
    states: () => board.now().states(),
    roles: (reach) => ({
      beamformer: { driver: 'text-board', ...reach(board), ...board.now().entry, banner: BANNER },
    }),
  };
}

function adar1000(): Board {
  const chips = virtualAdar1000s(10, 1);
  const bridge = bridgeTo('adar1000', [chips]);
  return {
    stations: [bridge],
    channels: 2,
    states: () => chips.states().slice(0, 2),
    roles: (reach) => ({ beamformer: { driver: 'adar1000', ...reach(bridge), channels: 2, select: 10 } }),
  };
}

function shiftRegisters(): Board {
  const model = 'RC4DAT-8G-95';
  const shifters = virtualShiftRegisters('pe44820', 9, 4);
  const bridge = bridgeTo('shift-register', [shifters]);
  const attenuators = forgetful('mini-circuits', () => virtualMiniCircuits(model));
  return {
    stations: [bridge, attenuators],
    channels: 4,
    states: () =>
      shifters.values().map((phaseDeg, i) => ({ phaseDeg, attenuationDb: attenuators.now().values()[i] })),
    roles: (reach) => ({
      beamformer: {
        driver: 'shift-register',
        ...reach(bridge),
        channels: 4,
        phase: { part: 'pe44820', latch: 9 },
        attenuation: { part: 'mini-circuits', model, ...reach(attenuators) },
      },
    }),
  };
}

/** The curve begins at the limit, so that a channel with no phase to add sits right on it. */
function voltageControlled(
  station: Station,
  biases: readonly VirtualOutputs[],
  keys: Keys,
  outputs: readonly (number | string)[],
): Board {
  const { maxVolts } = LOAD;
  const phase = { frequency: '2 GHz', volts: [maxVolts, 0], degrees: [0, DEG_PER_VOLT * maxVolts] };
  const channels = outputs.map((output, i) => ({
    name: output,
    output,
    ...LOAD,
    ...(i === 0 && { band: BAND }),
  }));
  const volts = (): number[] => biases[biases.length - 1].volts().slice(0, outputs.length);
  return {
    stations: [station],
    channels: outputs.length,
    biases,
    states: () => volts().map((v) => ({ phaseDeg: DEG_PER_VOLT * (maxVolts - v), attenuationDb: -v })),
    roles: (reach) => ({
      beamformer: { driver: 'voltage-controlled', phase },
      bias: { ...keys, ...reach(station), channels },
    }),
  };
}

function onDac(dac: VirtualDac, keys: Keys & { driver: string }, outputs: (number | string)[]): Board {
  return voltageControlled(bridgeTo(keys.driver, [dac]), [dac], keys, outputs);
}

function onSupply(driver: string, boot: () => VirtualSupply, outputs: number[]): Board {
  const supply = forgetful(driver, boot, '');
  return voltageControlled(supply, supply.lives, { driver }, outputs);
}

const AD5504 = { driver: 'ad5504', select: 10, rangeVolts: 30 };
const AD5676 = { driver: 'ad5676', select: 10, rangeVolts: 2.5, gain: 8 };
const MCP4728 = { driver: 'mcp4728', gain: 5 };

const BOARDS: readonly (() => Board)[] = [
  textBoard,
  adar1000,
  shiftRegisters,
  () => onDac(virtualAd5504(AD5504), AD5504, ['A', 'B']),
  () => onDac(virtualAd5676(AD5676), AD5676, [0, 1]),
  () => onDac(virtualMcp4728(MCP4728), MCP4728, ['A', 'B']),
  () => onSupply('rigol-dp832', virtualDp832, [1, 2]),
  () => onSupply('keysight-e3631a', virtualE3631a, [1, 2]),
  () => onSupply('keithley-2400', virtualKeithley2400, [1]),
];

type Table = Part & VirtualRotator;

/** One with an encoder knows its angle after a restart, so only its line goes. */
function tableOf(
  table: VirtualRotator & Partial<Pick<Station, 'restart'>>,
  keys: (timeout: string) => Keys & { driver: string },
): Table {
  const station = { name: keys('').driver, restart: () => undefined, ...table };
  const limits = { minDeg: -MOST_DEG, maxDeg: MOST_DEG, poll: '1 ms' };
  return {
    ...table,
    stations: [station],
    roles: (reach) => ({ positioner: { ...keys(reach(station).timeout), ...reach(station), ...limits } }),
  };
}

const TABLES: readonly (() => Table)[] = [
  () => tableOf(virtualRotator(DEG_PER_SECOND), () => ({ driver: 'rotctld' })),
  () => tableOf(virtualEmCenter(DEG_PER_SECOND), () => ({ driver: 'emcenter', slot: 2, axis: 'A' })),
  () => tableOf(virtualGrbl(DEG_PER_SECOND, -20), (homing) => ({ driver: 'grbl', zero: 'home', homing })),
];

/** An analyser with its own USB or network port loses that when it restarts. */
function analyser(driver: AnalyserDriver, response: Response): Part {
  const station = {
    ...forgetful(driver, () => ({ device: virtualAnalyser(driver, response) })),
    isUnchecked: driver === 'litevna',
  };
  // As a serial or GPIB address has by default.
  const keys = ['nanovna-v2', 'litevna'].includes(driver) ? {} : { readTwice: true };
  return { stations: [station], roles: (reach) => ({ vna: { driver, ...reach(station), ...keys } }) };
}

function behindPrologix(driver: AnalyserDriver, response: Response): Part {
  const boot = (): { device: Device } => ({
    device: virtualPrologix({ 16: virtualAnalyser(driver, response) }),
  });
  const station = forgetful('prologix', boot, '');
  return {
    stations: [station],
    roles: (reach) => ({ vna: { driver, ...reach(station), address: `${reach(station).address}?gpib=16` } }),
  };
}

const ANALYSERS: readonly ((response: Response) => Part)[] = [
  (response) => analyser('keysight-ena', response),
  (response) => analyser('keysight-pna', response),
  (response) => analyser('rohde-schwarz', response),
  (response) => analyser('copper-mountain', response),
  (response) => analyser('librevna', response),
  (response) => analyser('nanovna', response),
  (response) => analyser('nanovna-v2', response),
  (response) => analyser('litevna', response),
  (response) => behindPrologix('keysight-ena', response),
];

/** Each round has every board and every analyser once. */
const RIGS_IN_A_ROUND = 9;

/** Those before these have no bias source. */
const FIRST_WITH_BIAS = 3;

/** One resonance with a Q of 20, which the first bias channel moves from 1.94 to 2.06 GHz. */
function reflectionAt(hz: number, volts: number): Complex {
  const detuning = 40 * (hz / (1.94e9 + (0.12e9 * volts) / LOAD.maxVolts) - 1);
  return cx.div(cx.of(0.1, detuning), cx.of(1.1, detuning));
}

/** Through a cable with a little loss and mismatch. */
function standardAt(parameter: string, fitted: string): Complex {
  if (parameter === 'S21') return cx.of(fitted.startsWith('Join') ? 0.8 : 0);
  const gamma = fitted.includes('short') ? -1 : fitted.includes('open') ? 1 : 0;
  return cx.of(0.05 + (0.9 * gamma) / (1 - 0.1 * gamma), 0.02);
}

/** The nth of the 243 benches that these make. What it reads changes with the true angle, states and voltages. */
export function rigOf(n: number, underTest: UnderTest): Rig {
  const round = Math.floor(n / RIGS_IN_A_ROUND);
  const boards = BOARDS.slice(underTest === 'antenna' ? FIRST_WITH_BIAS : 0);
  const board = boards[n % boards.length]();
  const table = TABLES[(n + Math.floor(round / ANALYSERS.length)) % TABLES.length]();
  let fitted = '';
  const reads: Record<UnderTest, (parameter: string, hz: number) => Complex> = {
    array: (_, hz) =>
      board
        .states()
        .map(({ phaseDeg, attenuationDb }, i) =>
          cx.polar(
            0.1 * dbToAmplitude(-attenuationDb),
            radians(phaseDeg + ((i + 1) * table.azimuthDeg() * hz) / 2e9),
          ),
        )
        .reduce(cx.add),
    antenna: (_, hz) => reflectionAt(hz, board.biases?.at(-1)?.volts()[0] ?? 0),
    standards: (parameter) => standardAt(parameter, fitted),
  };
  const vna = ANALYSERS[(n + round) % ANALYSERS.length]((parameter, frequenciesHz) =>
    cx.toArray(Array.from(frequenciesHz, (hz) => reads[underTest](parameter, hz))),
  );
  const sweep = { start: BAND[0], stop: BAND[1], points: underTest === 'antenna' ? 41 : 3 };
  const parts = { array: [board, vna, table], antenna: [board, vna], standards: [vna] }[underTest];
  return {
    stations: parts.flatMap(({ stations }) => stations),
    roles: (reach) => ({
      ...parts.reduce((roles, part) => ({ ...roles, ...part.roles(reach) }), {}),
      vna: { ...vna.roles(reach).vna, ...sweep },
    }),
    channels: board.channels,
    biases: board.biases ?? [],
    farthestDeg: table.farthestDeg,
    fit: (ask) => (fitted = ask),
  };
}
