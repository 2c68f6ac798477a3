// Which faults a job may try again after: a LinkError, and never a refusal, a stall or a trip.
import {
  connectEmCenter,
  connectGrbl,
  connectLibreVna,
  connectRotctld,
  connectSupply,
  InstrumentError,
  LinkError,
} from '@beambench/instruments';
import {
  virtualAnalyser,
  virtualDp832,
  virtualEmCenter,
  virtualGrbl,
  virtualRotator,
} from '@beambench/virtual-bench';
import { expect, it } from 'vitest';
import { linkTo } from './wired.js';

/** A link on which `spoil` changes the replies that match, so many times. */
function spoilable(device) {
  let [pattern, text, left] = [/^/, '', 0];
  const toHost = (bytes) => {
    const reply = bytes.toString('latin1');
    return [pattern.test(reply) && left-- > 0 ? Buffer.from(reply.replace(pattern, text), 'latin1') : bytes];
  };
  const spoil = (...change) => ([pattern, text, left = 1] = change);
  return { link: linkTo(device, { toHost }), spoil };
}

const kindOf = (promise) =>
  promise.then(
    () => 'no error',
    (error) => error.constructor,
  );

const POSITIONERS = {
  grbl: [() => virtualGrbl(1e4, 0), (link) => connectGrbl(link, { zero: 'home', pollMs: 1 })],
  rotctld: [() => virtualRotator(1e4), (link) => connectRotctld(link, { pollMs: 1 })],
  emcenter: [
    () => virtualEmCenter(1e4, '7A'),
    (link) => connectEmCenter(link, { slot: 7, axis: 'A', pollMs: 1 }),
  ],
};

it.each([
  ['grbl', /^<(Idle|Run)/, '<I#le', LinkError],
  ['grbl', /Pos:/, 'P?s:', LinkError],
  ['grbl', /^<(Idle|Run)/, '<Door:1', InstrumentError],
  ['rotctld', /Azimuth: /, 'Azimuth: #', LinkError],
  ['rotctld', /RPRT 0/, 'RPRT -5', LinkError],
  ['rotctld', /RPRT 0/, 'RPRT -1', InstrumentError],
  ['emcenter', /^OK/, 'O#', LinkError],
  ['emcenter', /^OK/, 'ERROR 2', InstrumentError],
])('a %s whose %s comes as %s', async (driver, pattern, text, kind) => {
  const [standIn, connect] = POSITIONERS[driver];
  const { link, spoil } = spoilable(standIn().device);
  const positioner = await connect(link);
  await positioner.moveTo(10);
  spoil(pattern, text);
  expect(await kindOf(positioner.moveTo(20))).toBe(kind);
});

it('a GRBL that has restarted, until its trusted zero proves to be lost', async () => {
  const [table, settings] = [virtualGrbl(1e4), { zero: 'trust', pollMs: 1 }];
  const positioner = await connectGrbl(linkTo(table.device), settings);
  await positioner.moveTo(40);
  table.restart();
  expect(await kindOf(positioner.moveTo(50))).toBe(LinkError);
  expect(await kindOf((await connectGrbl(linkTo(table.device), settings)).moveTo(50))).toBe(InstrumentError);
  expect(table.azimuthDeg()).toBe(40);
});

it.each([
  ['a setting that is no number', /^3\./, '#.', 1, LinkError],
  ['a wrong digit, once', /^3\./, '8.', 1, LinkError],
  ['a setting that it keeps to', /^3\./, '8.', 2, InstrumentError],
  ['an error queue that cannot be read', /^\+?0,/, '#,', 1, LinkError],
  ['an error of its own', /^\+?0,/, '-222,', 1, InstrumentError],
  ['a garbled name', /DP832/, 'D#832', 1, LinkError],
  ['another name', /DP832/, 'DM858', 2, InstrumentError],
])('a supply with %s', async (_, pattern, text, times, kind) => {
  const { link, spoil } = spoilable(virtualDp832().device);
  spoil(pattern, text, times);
  const channels = [{ name: 'low', output: 1, minVolts: 0, maxVolts: 15, slewVoltsPerSecond: 1000 }];
  const setting = connectSupply(link, { driver: 'rigol-dp832', channels }).then((bias) => bias.setVolts([3]));
  expect(await kindOf(setting)).toBe(kind);
});

it('a LibreVNA is not called stopped after a reply has gone missing', async () => {
  const link = linkTo(virtualAnalyser('librevna', () => undefined));
  const vna = await connectLibreVna(link);
  await expect(link.ask('*IDN?\n', () => undefined, { withinMs: 1 })).rejects.toThrow(LinkError);
  await expect(vna.makeSafe()).rejects.toThrow(LinkError);
});
