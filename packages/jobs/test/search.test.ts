import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fewest, search, sheet, synthesize, tile, tolerance } from '@beambench/jobs';
import { JOBS } from '@beambench/jobs/catalogue';
import { fieldsOf, perform, renderText } from '@beambench/jobs/engine';
import { describe, expect, it } from 'vitest';
import { scratchFolder } from '../../procedures/test/benches.js';

const jobOf = (name) => JOBS.find((job) => job.name === name).load();

async function answer(name, input) {
  const { result, report } = await perform(name, await jobOf(name), input);
  return { result, text: renderText(report) };
}

const radians = (angleDeg) => (angleDeg * Math.PI) / 180;

/** Eight isotropic elements, half a wavelength apart, with a phase shifter each. */
const EIGHT = {
  version: 1,
  frequency: '3GHz',
  spacing: 0.5,
  element: 'isotropic',
  feed: { kind: 'grouped', order: Array(8).fill(1) },
};

/** Σ wₙ·exp(jπn·sin θ), from a beam table's own numbers. */
function fieldOfEight({ gainsDb, phasesDeg }, thetaDeg) {
  const part = (wave) =>
    gainsDb.reduce(
      (total, gainDb, n) =>
        total + 10 ** (gainDb / 20) * wave(radians(phasesDeg[n]) + Math.PI * n * Math.sin(radians(thetaDeg))),
      0,
    );
  return Math.hypot(part(Math.cos), part(Math.sin));
}

function highestDb(beam, fromDeg, toDeg) {
  const count = Math.round((toDeg - fromDeg) / 0.01) + 1;
  const fields = Array.from({ length: count }, (_, i) => fieldOfEight(beam, fromDeg + 0.01 * i));
  return 20 * Math.log10(Math.max(...fields));
}

describe('a result is an ARRAY for the next job', () => {
  it('from search, with groups as objects', async () => {
    const groups = [2, 3].map((size) => ({ size, count: 6 }));
    const found = await search({ groups, threads: 1 });
    expect(found.array.feed.order.join('')).toBe('322322223333');
    const { nominalSllDb } = await tolerance({ array: found, scansDeg: 12.2, trials: 1 });
    expect(nominalSllDb).toBeCloseTo(found.sllDb, 2);
  });

  it.each([
    ['tile', () => tile({ size: [8, 6], scanDeg: 10, moves: 300 })],
    ['fewest', () => fewest({ beamwidthDeg: 20, scanDeg: 5, edge: 0.25, sizes: [1, 2], moves: 50 })],
  ])('from %s', async (_, find) => {
    const found = await find();
    expect((await sheet({ array: found, permittivity: 1 })).channels).toHaveLength(found.shifters);
  });
});

it('gives the beam table of a search with weights, out to its maximum scan', async () => {
  const { table, maxScanDeg } = await search({ groups: '2:3,3:2', weights: true, pointingDeg: 1, moves: 3 });
  expect(table).toMatchObject({ version: 1, kind: 'beam-table' });
  expect([table.beams[0].scanDeg, table.beams.at(-1).scanDeg]).toEqual([-maxScanDeg, maxScanDeg]);
});

it('gives the best so far when it is stopped, and says so', async () => {
  const host = { signal: AbortSignal.abort() };
  const found = await search({ groups: '2:9,3:9,4:9', threads: 1 }, host);
  expect(found).toMatchObject({ exact: false, interrupted: true });
  expect(found.array.feed.order).toHaveLength(27);
});

it('says which inputs a request may not choose freely', async () => {
  const namesOf = async (name) =>
    Object.fromEntries(fieldsOf((await jobOf(name)).input).map(({ key, names }) => [key, names]));
  expect(await namesOf('search')).toMatchObject({ queue: 'local', checkpoint: 'local', histogram: 'output' });
  expect(await namesOf('fewest')).toMatchObject({ outDir: 'run' });
  expect(await namesOf('synthesize')).toMatchObject({ bench: 'board' });
  expect((await jobOf('worker')).isLocal).toBe(true);
});

describe('synthesize', () => {
  it('gives the depth of each null and the level under each mask, wherever it answers', async () => {
    const out = join(scratchFolder(), 'beams.csv');
    const { result, text } = await answer('synthesize', {
      array: EIGHT,
      scansDeg: 10,
      nulls: [{ atDeg: -35 }, '14:-30'],
      masks: [{ fromDeg: 45, toDeg: 70, levelDb: -25 }, '8:12:-30'],
      out,
    });
    const [[beam], [weights]] = [result.beams, result.table.beams];
    const peakDb = highestDb(weights, 5, 15);
    const [deep, onTheBeam, masked] = [
      [-35, -35],
      [14, 14],
      [45, 70],
    ].map(([from, to]) => highestDb(weights, from, to) - peakDb);
    const reached = [...beam.nulls, ...beam.masks].map(({ reachedDb }) => reachedDb);
    expect(reached).toEqual([...[deep, onTheBeam, masked].map((db) => expect.closeTo(db, 1)), null]);
    expect(beam.misses).toEqual(['null']);

    expect(text).toMatch(new RegExp(`Null at -35° +-40.00 dB +${reached[0].toFixed(2)} dB +10° +met`));
    expect(text).toMatch(new RegExp(`Null at 14° +-30.00 dB +${reached[1].toFixed(2)} dB +10° +missed`));
    expect(text).toMatch(new RegExp(`Mask 45° to 70° +-25.00 dB +${reached[2].toFixed(2)} dB`));
    expect(text).toMatch(/Pointing error +0.100° +0.\d+°/);
    expect(text).toMatch(/Directivity lost +0.80 dB +-?0.\d+ dB/);

    const [heading, first] = readFileSync(out, 'utf8')
      .split('\n')
      .map((line) => line.split(','));
    const cell = (name) => first[heading.indexOf(name)];
    expect(heading.slice(0, 4)).toEqual(['scan_deg', 'channel', 'gain_db', 'phase_deg']);
    expect(
      ['null_-35_db', 'mask_45_70_db', 'pointing_error_deg', 'directivity_lost_db'].map(cell).map(Number),
    ).toEqual(
      [deep, masked, beam.peakDeg - 10, beam.directivityLostDb].map((figure) => expect.closeTo(figure, 1)),
    );
    expect(['mask_8_12_db', 'misses'].map(cell)).toEqual(['', 'null']);
  });

  it('gives no directivity from single cuts', async () => {
    const files = EIGHT.feed.order.map((_, n) => {
      const rows = Array.from(
        { length: 181 },
        (_, i) => `${i - 90},3,${180 * (n - 3.5) * Math.sin(radians(i - 90))},3e9`,
      );
      return {
        name: `element-${n}.csv`,
        text: ['theta_deg,level_db,phase_deg,frequency_hz', ...rows].join('\n'),
      };
    });
    const design = { ...EIGHT, element: { files: files.map(({ name }) => name) } };
    const folder = scratchFolder();
    const [out, plot] = [join(folder, 'beams.csv'), join(folder, 'beam.svg')];
    const array = { name: 'array.json', text: JSON.stringify(design), files };
    const { result, text } = await answer('synthesize', { array, scansDeg: 0, sllDb: -30, out, plot });

    // 3 dB for the element, and |Σw|²/Σ|w|² for the array.
    const [weights] = result.table.beams;
    const power = weights.gainsDb.reduce((total, gainDb) => total + 10 ** (gainDb / 10), 0);
    const peakDb = expect.closeTo(3 + highestDb(weights, -1, 1) - 10 * Math.log10(power), 1);
    expect(result.beams[0]).toMatchObject({ directivityDbi: null, peakDb, directivityLostDb: null });
    expect(result.price).toMatchObject({ directivityDbi: null, peakDb, fullArray: { directivityDbi: null } });
    expect(text).toMatch(/Peak level lost +0.80 dB +-?0.\d+ dB/);
    expect(text + readFileSync(plot, 'utf8')).not.toMatch(/\bdBi\b/);
    expect(readFileSync(out, 'utf8')).toMatch(/^[^\n]*,peak_lost_db,/);
  });

  it('gives no level for a null where there is no field', async () => {
    const { result, text } = await answer('synthesize', {
      array: { ...EIGHT, element: { cos: 1 } },
      scan: 0,
      null: 90,
    });
    expect(result.beams[0].nulls[0].reachedDb).toBeNull();
    expect(text).toMatch(/Null at 90° +-40.00 dB +zero field/);
  });

  it('chooses among the codes of a virtual board, and is not virtual for that', async () => {
    const found = await synthesize({ array: EIGHT, scansDeg: [5], sllDb: -30, bench: 'virtual:array' });
    expect([found.table.beams[0].phaseCodes.length, found.virtual]).toEqual([8, undefined]);
  });
});

it.each([
  [
    'search',
    { groups: '2:3,3:3', threads: 1 },
    [/SLL there +-1\d.\d\d dB \(the limit is -15 dB\)/, /-12.0 dB at the edges/],
  ],
  ['search', { groups: '1:2', spacing: 0.2, threads: 1 }, [/SLL there +no side lobe/]],
  [
    'tile',
    { size: 6, scanDeg: 10, moves: 100, largest: 2 },
    [/dB \(the limit is 3.2 dB\)/, /2 elements \(the limit is 2\)/, /-12.0 dB at the edges/],
  ],
  [
    'fewest',
    { beamwidthDeg: 45, scanDeg: 0, sllDb: -60, edge: 0, sizes: 1, moves: 20 },
    [/Worst SLL .*no side lobe +-60 dB/, /Worst total loss .*0.00 dB +4 dB/, /raised cosine/],
  ],
])('%s prints each limit beside its figure, and what it assumed (%#)', async (name, input, lines) => {
  const { text } = await answer(name, input);
  for (const line of [...lines, /Element +a field of cos\^1 θ/]) expect(text).toMatch(line);
});
