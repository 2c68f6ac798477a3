// Analysers of every version, in the states that people and other programs leave them in.
import { once } from 'node:events';
import { Duplex, PassThrough } from 'node:stream';
import { readBench, writeBench } from '@beambench/formats';
import { correctedVna, streamLink } from '@beambench/instruments';
import { cx } from '@beambench/kernel';
import { withInstruments } from '@beambench/procedures';
import { virtualAnalyser } from '@beambench/virtual-bench';
import { pino } from 'pino';
import { describe, expect, it } from 'vitest';

const SCPI = ['keysight-ena', 'keysight-pna', 'rohde-schwarz', 'copper-mountain'];

/** In memory, so that each command has arrived before the next connection is made. `rewrite` garbles requests. */
function linkTo(device, options, rewrite = (bytes) => bytes) {
  const [out, back] = [
    new PassThrough({ transform: (bytes, _, done) => done(null, rewrite(bytes)) }),
    new PassThrough(),
  ];
  device(Duplex.from({ readable: out, writable: back }));
  const close = async () => {
    await once(out.end(), 'end');
    await new Promise(setImmediate);
  };
  return streamLink(Duplex.from({ readable: back, writable: out }), close, options);
}

function rig(driver, { version, keys, rewrite } = {}) {
  const dut = { gain: 0.1 };
  const device = virtualAnalyser(driver, (_, hz) => cx.toArray(Array.from(hz, () => cx.of(dut.gain))), {
    version,
  });
  const warnings = [];
  const entry = {
    driver,
    address: 'tcp://127.0.0.1:1',
    start: '1 GHz',
    stop: '2 GHz',
    points: 5,
    timeout: '30 s',
    ...keys,
  };
  const bench = {
    ...readBench({ name: 'bench.yaml', content: writeBench({ version: 1, vna: entry }) }),
    access: {
      warn: (message) => warnings.push(message),
      openLink: async (_, options) => linkTo(device, options, rewrite),
    },
  };
  const withVna = (job) => withInstruments(bench, ['vna'], pino({ enabled: false }), ({ vna }) => job(vna));

  /** As a person or another program would. Gives the answers. */
  async function byHand(...lines) {
    const link = linkTo(device, { name: 'the test', timeoutMs: 30_000 });
    const [end, frame] =
      driver === 'nanovna'
        ? ['\r', (received) => (received.includes('ch> ') ? received.toString().split('\r\n')[1] : undefined)]
        : ['\n', (received) => /^(\S.*)\n/m.exec(received.toString())?.[1]];
    const answers = [];
    for (const line of lines) {
      if (driver === 'nanovna' || line.includes('?')) answers.push(await link.ask(line + end, frame));
      else await link.send(line + end);
    }
    await link.close();
    return answers;
  }

  /** Checks that each reading is of the moment, and gives the calibration's state. */
  const measure = () =>
    withVna(async (vna) => {
      const hz = await vna.prepare(['S21']);
      expect(hz[2] - hz[1]).toBeCloseTo(hz[1] - hz[0], -1);
      for (dut.gain of [0.3, 0.5, 0.7]) {
        const [{ re }] = await vna.sweep();
        expect([...re]).toEqual(Array.from(hz, () => expect.closeTo(dut.gain, 7)));
      }
      return vna.calibration().state;
    });
  return { warnings, withVna, byHand, measure };
}

const asking = (commands) => commands.map((command) => `${command.split(' ')[0]}?`);

describe('a SCPI analyser', () => {
  const COMMON = [
    'SENS1:AVER:STAT ON',
    'FORM:BORD NORM',
    'SENS1:SWE:TYPE POW',
    'SOUR1:POW -3',
    'SENS1:SWE:POIN 11',
    'SENS1:FREQ:STAR 5E8',
    'SENS1:FREQ:STOP 3E9',
  ];
  const NUMBERED = [
    'FORM:DATA ASC',
    'TRIG:SOUR EXT',
    'INIT1:CONT OFF',
    'TRIG:POIN ON',
    'TRIG:SCOP ACT',
    'CALC1:PAR:COUN 3',
    'CALC1:PAR1:DEF S22',
  ];
  const NAMED = ['FORM ASC,0', "CALC1:PAR:SEL 'TRC1'"];

  it.each([
    ['keysight-ena', NUMBERED],
    ['copper-mountain', NUMBERED],
    ['keysight-pna', [...NAMED, 'TRIG:SOUR EXT', 'SENS1:SWE:TRIG:MODE POIN', 'SENS1:SWE:MODE HOLD']],
    ['rohde-schwarz', [...NAMED, 'TRIG1:SOUR EXT', 'SENS1:SWE:COUN 10', 'INIT1:CONT OFF']],
  ])('%s is measured with whatever state it is in, and handed back in that state', async (driver, own) => {
    const { byHand, measure, withVna, warnings } = rig(driver, { keys: { powerDbm: -20 } });
    const state = [...COMMON, ...own, 'OUTP OFF'];
    const found = await byHand(...state, ...(own === NUMBERED ? ['DISP:WIND2:ACT'] : []), ...asking(state));
    expect(await measure()).toBe('interpolated');
    expect(warnings).toEqual([expect.stringContaining('had its RF output off')]);
    await withVna((vna) => vna.prepare(['S11', 'S21']).then(() => vna.prepare(['S12'])));
    expect(await byHand(...asking(state), 'SYST:ERR?')).toEqual([...found, '+0,"No error"']);
  });

  it.each(SCPI)('%s is left with its source off once it is made safe, prepared or not', async (driver) => {
    const { byHand, withVna } = rig(driver);
    await withVna((vna) => vna.makeSafe());
    expect(await byHand('OUTP?', 'OUTP ON')).toEqual(['0']);
    await withVna((vna) => vna.prepare(['S21']).then(() => vna.makeSafe()));
    expect(await byHand('OUTP?')).toEqual(['0']);
  });

  it('is refused in a power sweep, whose powers would pass for frequencies', async () => {
    const { byHand, measure } = rig('keysight-ena', { keys: { start: undefined, stop: undefined } });
    await byHand('SENS1:SWE:TYPE POW');
    await expect(measure()).rejects.toThrow('not over frequency');
  });

  it('is used though it lacks a setting, and its refusals are still heard', async () => {
    const rewrite = (bytes) => bytes.toString().replace('SCOP', 'NONE');
    const { measure, withVna } = rig('keysight-ena', {
      rewrite,
      keys: { timeout: '500 ms', readTwice: true },
    });
    await measure();
    await expect(withVna((vna) => vna.prepare(['S31']))).rejects.toThrow('Illegal parameter value');
  });

  it("has a PNA's correction switched on again, after a sweep that switched it off", async () => {
    const { byHand, measure, warnings } = rig('keysight-pna');
    await byHand('SENS1:FREQ:STOP 1.5E9', 'SENS1:CORR:COLL:SAVE');
    expect(await measure()).toBe('off');
    expect(warnings).toEqual([expect.stringContaining('switched it off')]);
    expect(await byHand('SENS1:CORR:STAT?')).toEqual(['1']);
  });
});

describe('the calibration', () => {
  const scpi = [
    (stopHz) => ['SENS1:FREQ:STAR 1E9', `SENS1:FREQ:STOP ${stopHz}`, 'SENS1:SWE:POIN 5'],
    'SENS1:CORR:STAT OFF',
  ];
  it.each([
    ...SCPI.map((driver) => [driver, ...scpi]),
    [
      'librevna',
      (stopHz) => ['VNA:FREQ:START 1E9', `VNA:FREQ:STOP ${stopHz}`, 'VNA:ACQ:POINTS 5'],
      'VNA:CAL:RESET',
    ],
    ['nanovna', (stopHz) => [`sweep 1000000000 ${stopHz} 5`], 'cal off'],
  ])('of a %s is told, with a warning where it is of no use', async (driver, sweepTo, switchOff) => {
    const { byHand, measure, warnings } = rig(driver);
    const states = [];
    for (const commands of [sweepTo(2e9), sweepTo(2.5e9), sweepTo(1.5e9), [switchOff]]) {
      await byHand(...commands);
      states.push(await measure());
    }
    expect(states).toEqual(['on', 'interpolated', 'extrapolated', 'off']);
    expect(warnings).toEqual([
      expect.stringContaining('1000 MHz to 1500 MHz'),
      expect.stringContaining('is off'),
    ]);
  });

  it('of a raw analyser is off, until it is corrected on the host', async () => {
    const { withVna } = rig('litevna');
    const [raw, corrected] = await withVna(async (vna) => [vna, correctedVna(vna, {}, 'errors.json')]);
    expect([raw.calibration().state, raw.makeSafe]).toEqual(['off', undefined]);
    expect(corrected.calibration()).toEqual({ state: 'on', detail: expect.stringContaining('errors.json') });
  });
});

describe("a LibreVNA's program", () => {
  const STATE = [
    'VNA:ACQ:POINTS 11',
    'VNA:ACQ:IFBW 1000',
    'VNA:SWEEP POWER',
    'VNA:ACQ:SINGLE FALSE',
    'DEV:MODE SA',
  ];

  it.each(['1.4.1', '1.5.1', '1.6.0', '1.6.2', '1.6.5'])(
    '%s gives a new sweep each time at 10 Hz, and is left running',
    async (version) => {
      const { byHand, measure, warnings } = rig('librevna', { version, keys: { ifBandwidth: '10 Hz' } });
      const questions = [...asking(STATE), ...(version === '1.4.1' ? [] : ['VNA:ACQ:RUN?'])];
      const found = await byHand('DEV:CONN', ...STATE, ...questions);
      expect([await measure(), warnings]).toEqual(['interpolated', []]);
      expect(await byHand(...questions)).toEqual(found);
    },
  );

  it('is not believed if it never starts again', async () => {
    let starts = 0;
    const rewrite = (bytes) =>
      bytes.toString().replace('VNA:ACQ:SINGLE TRUE\n', (command) => (starts++ > 0 ? '' : command));
    await expect(rig('librevna', { rewrite }).measure()).rejects.toThrow('refused to start a new sweep');
  });

  it('is swept linearly, and stopped again if it was found so', async () => {
    const { byHand, measure, warnings } = rig('librevna');
    await byHand('VNA:SWEEPTYPE LOG', 'VNA:ACQ:STOP');
    await measure();
    expect(warnings).toEqual([expect.stringContaining('was stopped')]);
    expect(await byHand('VNA:SWEEPTYPE?', 'VNA:ACQ:RUN?')).toEqual(['LOG', 'FALSE']);
  });

  it.each(['1.5.1', '1.6.5'])('%s is made safe as a signal generator too', async (version) => {
    const { byHand, withVna } = rig('librevna', { version });
    for (const isPrepared of [false, true]) {
      await byHand('DEV:MODE GEN', 'VNA:ACQ:RUN');
      await withVna(async (vna) => (isPrepared && (await vna.prepare(['S21'])), vna.makeSafe()));
      expect(await byHand('DEV:MODE?', 'VNA:ACQ:RUN?')).toEqual(['VNA', 'FALSE']);
    }
  });

  it.each([
    ['VNA:TRAC:PAUSE S21', 'has the trace S21 paused'],
    ['VNA:TRAC:PARAM S21 S12', 'measures "S12" in the trace named S21'],
    ['VNA:TRAC:DEL S21', 'has no trace named S21'],
  ])('is refused after %s', async (command, message) => {
    const { byHand, measure } = rig('librevna');
    await byHand(command);
    await expect(measure()).rejects.toThrow(message);
  });
});

describe('a NanoVNA', () => {
  it.each(['original', 'dislord'].flatMap((version) => [21, 401].map((points) => [version, points])))(
    'with the %s firmware takes %d points, and keeps its own count',
    async (version, points) => {
      const { byHand, measure } = rig('nanovna', { version, keys: { points, readTwice: true } });
      const found = await byHand('sweep 900000000 2100000000 51', 'sweep');
      await measure();
      expect(await byHand('sweep')).toEqual(found.slice(1));
    },
  );

  it.each(['original', 'dislord'])('with the %s firmware is waited for at 10 Hz', async (version) => {
    const { byHand, withVna } = rig('nanovna', { version, keys: { points: 8, timeout: '1 s' } });
    await byHand('bandwidth 10');
    const [{ re }] = await withVna((vna) => vna.prepare(['S21']).then(() => vna.sweep()));
    expect(re).toHaveLength(8);
  });

  it.each([
    [['cal done'], 'replaces with the last saved one'],
    [['clearconfig', 'cal done'], 'at the wrong frequencies'],
  ])(
    'with the original firmware is refused after %j, until a calibration is saved',
    async (commands, message) => {
      const { byHand, measure } = rig('nanovna', { version: 'original' });
      await byHand(...commands);
      await expect(measure()).rejects.toThrow(message);
      await byHand('cal done', 'save 0');
      await measure();
    },
  );

  it('V2 from before May 2020 is not left streaming raw samples', async () => {
    const { measure, warnings } = rig('nanovna-v2', { version: '1.0', keys: { timeout: '5 s' } });
    await measure();
    await measure();
    expect(warnings).toContainEqual(expect.stringContaining('cannot leave USB mode'));
  });
});
