import { readFileSync } from 'node:fs';
import { readBench } from '@beambench/formats';
import { bias, doctor, safe, simulate } from '@beambench/jobs';
import { withInstruments } from '@beambench/procedures';
import { pino } from 'pino';
import { describe, expect, it, onTestFinished } from 'vitest';

const LOAD = { name: 'low', output: 1, maxVolts: 15, slewVoltsPerSecond: 1000 };
const SUPPLY = { driver: 'rigol-dp832', address: 'serial:///no/supply', channels: [LOAD] };
const VNA = { driver: 'keysight-pna', address: 'serial:///no/vna' };
const BOARD = {
  ...{ driver: 'text-board', address: 'serial:///no/board', channels: 12, reply: 'OK' },
  phase: { command: 'P {channel} {code}', bits: 8 },
};
const ARRAY_28_GHZ = {
  name: 'array.yaml',
  text: readFileSync(new URL('../../../examples/random-30.yaml', import.meta.url), 'utf8').replace(
    /^frequency: .*/m,
    'frequency: 28 GHz',
  ),
};

function simulated(roles, design?) {
  const stop = new AbortController();
  onTestFinished(() => stop.abort());
  return simulate({ bench: { version: 1, ...roles }, design }, { signal: stop.signal });
}

/** One sweep of the bench that `simulate` answered with. */
function sweepOf({ bench }) {
  const read = readBench({ name: 'bench.json', content: JSON.stringify(bench) });
  return withInstruments(read, ['vna'], pino({ enabled: false }), async ({ vna }) => {
    const frequenciesHz = await vna.prepare(['S21']);
    return { frequenciesHz, traces: await vna.sweep() };
  });
}

describe('the instrument jobs, as functions', () => {
  it("take simulate's result as their bench, and say that it is virtual", async () => {
    const bench = await simulated({ bias: SUPPLY });
    expect(bench.bench).toMatchObject({ virtual: true });
    expect(await bias({ bench, volts: { low: 3.5 } })).toMatchObject({
      channels: [{ volts: 3.5 }],
      virtual: true,
    });
    expect((await doctor({ bench })).instruments[0].notes).toEqual(['channel "low" is live, at 3.5 V']);
    expect(await safe({ bench })).toMatchObject({ madeSafe: ['bias'], stopped: false, virtual: true });
    expect((await bias({ bench })).channels[0].volts).toBe(0);
  });

  it('give the whole of a check that failed, with its exit code', async () => {
    expect(await doctor({ bench: { version: 1, bias: SUPPLY, vna: VNA } })).toMatchObject({
      instruments: [{ ok: false }, { ok: false }],
      error: expect.stringContaining('not plugged in'),
      exitCode: 3,
    });
  });

  it.each([
    [['low=1', 'low=2'], 'given twice'],
    ['3.5', 'should name a channel'],
    [{ low: 'high' }, 'not a number of V'],
  ])('refuse the voltages %j', (volts, message) =>
    expect(bias({ bench: { version: 1, bias: SUPPLY }, volts })).rejects.toThrow(message),
  );
});

describe('an emulated bench', () => {
  it("sweeps round the design's frequency where its entry gives no sweep", async () => {
    const { frequenciesHz } = await sweepOf(await simulated({ beamformer: BOARD, vna: VNA }, ARRAY_28_GHZ));
    expect(frequenciesHz[0]).toBeLessThan(28e9);
    expect(frequenciesHz.at(-1)).toBeGreaterThan(28e9);
  });

  it('is as long as its BENCH file says', async () => {
    const levelDb = async (range) => {
      const { traces } = await sweepOf(
        await simulated({ beamformer: BOARD, vna: VNA, ...range }, ARRAY_28_GHZ),
      );
      return 20 * Math.log10(Math.hypot(traces[0].re[0], traces[0].im[0]));
    };
    // The aperture is about 0.15 m, so at 0.25 m its ends lag by about a wavelength, and the beam is defocused.
    expect((await levelDb({})) - (await levelDb({ distance: '0.25 m' }))).toBeGreaterThan(2);
  });
});
