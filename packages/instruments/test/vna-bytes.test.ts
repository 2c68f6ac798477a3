import { connectLibreVna, connectNanoVna, connectNanoVnaV2, connectScpiVna } from '@beambench/instruments';
import { describe, expect, it } from 'vitest';
import { hex, scriptedLink } from './scripted.js';

const trace = (re, im) => ({ re: Float64Array.from(re), im: Float64Array.from(im) });
const block = (doubles) =>
  Buffer.concat([Buffer.from(`#${String(doubles.length).length}${doubles.length}`), doubles, hex('0A')]);
/** Lines of SCPI, each a command or a pair of a query and its answer. */
const scpi = (...lines) =>
  lines.map((entry) => {
    const [request, reply] = [entry].flat();
    return [`${request}\n`, typeof reply === 'string' ? `${reply}\n` : reply];
  });

const NO_ERROR = [':SYST:ERR?', '+0,"No error"'];
const ONE_GHZ = block(hex('00 00 00 00 65 CD CD 41'));
const ONE_POINT = block(hex('00 00 00 00 00 00 E0 3F 00 00 00 00 00 00 D0 BF'));
const SPAN = [':SENS1:FREQ:STAR?', ':SENS1:FREQ:STOP?'].map((query) => [query, '1E9']);
const SWEEP = [...SPAN, [':SENS1:SWE:POIN?', '+1']];
const OUTPUT_ON = [':OUTP?', '1'];
const OPENING = [
  ...['*CLS', ...SWEEP, [':SENS1:CORR:STAT?', '0'], [':SENS1:SWE:TYPE?', 'LIN']],
  ...[[':SENS1:BWID?', '1E4'], ':SENS1:BWID 1000', [':SENS1:BWID?', '1.0E3'], NO_ERROR],
];
/** Settings, each as its header, the value that it is found with, and the value that it is given. */
const changed = (...rows) => [
  ...rows.map(([header, found]) => [`${header}?`, found]),
  ...rows.map(([header, , value]) => `${header} ${value}`),
  NO_ERROR,
];
const AVERAGING = [':SENS1:AVER:STAT', '0', 'OFF'];
const FORMAT = [
  [':FORM', 'ASC,+0', 'REAL,64'],
  [':FORM:BORD', 'NORM', 'SWAP'],
];
const FORMAT_BACK = [':FORM:BORD NORM', ':FORM ASC,+0', ':SENS1:AVER:STAT 0'];
const CHECKS = [NO_ERROR, ...SPAN, OUTPUT_ON];

const DIALOGUES = {
  'keysight-pna': [
    ['*IDN?', 'Keysight Technologies,N5222B,MY1,A.13'],
    ...OPENING,
    [':CALC1:PAR:CAT:EXT?', '"CH1_S11_1,S11,beambench_S21,S21"'],
    ...[":CALC1:PAR:DEL 'beambench_S21'", NO_ERROR, [':CALC1:PAR:SEL?', '""']],
    ...[":CALC1:PAR:EXT 'beambench_S21',S21", NO_ERROR],
    ...changed(
      [':SENS1:SWE:TRIG:MODE', 'POIN', 'CHAN'],
      AVERAGING,
      ...FORMAT,
      [':TRIG:SOUR', 'EXT', 'IMM'],
      [':SENS1:SWE:MODE', 'CONT', 'HOLD'],
    ),
    ...[OUTPUT_ON, ...SWEEP, [':SENS1:SWE:TIME?', '0.01'], [':SENS1:X?', ONE_GHZ]],
    ...[':SENS1:SWE:MODE SING', ['*OPC?', '+1'], ":CALC1:PAR:SEL 'beambench_S21'"],
    ...[[':CALC1:DATA? SDATA', ONE_POINT], ...CHECKS],
    ...[":CALC1:PAR:DEL 'beambench_S21'", ':SENS1:SWE:MODE CONT', ':TRIG:SOUR EXT', ...FORMAT_BACK],
    ...[':SENS1:SWE:TRIG:MODE POIN', ':SENS1:BWID 1E4'],
  ],
  // Its source goes on last, and off first.
  'rohde-schwarz': [
    ['*IDN?', 'Rohde-Schwarz,ZNB8-2Port,1311601042,2.94'],
    ...OPENING,
    ...[
      [':CALC1:PAR:CAT?', "'Trc1,S21'"],
      [':CALC1:PAR:SEL?', "'Trc1'"],
    ],
    ...[":CALC1:PAR:SDEF 'beambench_S21','S21'", NO_ERROR],
    ...changed([':TRIG1:SOUR', 'EXT', 'IMM'], [':SENS1:SWE:COUN', '10', '1'], AVERAGING, ...FORMAT, [
      ':INIT1:CONT',
      '1',
      'OFF',
    ]),
    ...[[':OUTP?', '0'], ':OUTP ON', NO_ERROR],
    ...[...SWEEP, [':SENS1:SWE:TIME?', '0.01'], [':CALC1:DATA:STIM?', ONE_GHZ]],
    ...[':INIT1:IMM', ['*OPC?', '1'], ":CALC1:PAR:SEL 'beambench_S21'"],
    ...[[':CALC1:DATA? SDAT', ONE_POINT], ...CHECKS],
    ...[':OUTP OFF', ":CALC1:PAR:DEL 'beambench_S21'", ':INIT1:CONT 1', ...FORMAT_BACK],
    ...[':SENS1:SWE:COUN 10', ':TRIG1:SOUR EXT', ":CALC1:PAR:SEL 'Trc1'", ':SENS1:BWID 1E4'],
  ],
  'copper-mountain': [
    ['*IDN?', 'CMT, M5180, 19000001, 21.1.8/2'],
    ...[...OPENING, ...changed([':CALC1:PAR:COUN', '4', '1']), ...changed([':CALC1:PAR1:DEF', 'S11', 'S21'])],
    ...changed(
      [':TRIG:SCOP', 'ALL', 'ALL'],
      [':TRIG:POIN', '0', 'OFF'],
      AVERAGING,
      [':FORM:DATA', 'ASC', 'ASC'],
      [':TRIG:SOUR', 'INT', 'BUS'],
      [':INIT1:CONT', '1', 'ON'],
    ),
    ...[OUTPUT_ON, ...SWEEP, [':SENS1:BWID?', '1000'], [':SENS1:FREQ:DATA?', '+1.0E+09']],
    ...[':TRIG:SEQ:SING', ['*OPC?', '1'], [':CALC1:TRAC1:DATA:SDAT?', '+5.0E-01,-2.5E-01'], ...CHECKS],
    ...[':INIT1:CONT 1', ':TRIG:SOUR INT', ':FORM:DATA ASC', ':SENS1:AVER:STAT 0', ':TRIG:POIN 0'],
    ...[':TRIG:SCOP ALL', ':CALC1:PAR1:DEF S11', ':CALC1:PAR:COUN 4', ':SENS1:BWID 1E4'],
  ],
};

it.each(Object.entries(DIALOGUES))('takes one sweep from a %s, and hands it back', async (dialect, lines) => {
  const { link, expectFinished } = scriptedLink(scpi(...lines));
  const vna = await connectScpiVna(link, dialect, { ifBandwidthHz: 1000 });
  expect([...(await vna.prepare(['S21']))]).toEqual([1e9]);
  expect(await vna.sweep()).toEqual([trace([0.5], [-0.25])]);
  await vna.release();
  expectFinished();
});

it('names the driver that fits an analyser', async () => {
  const { link } = scriptedLink(scpi(DIALOGUES['keysight-pna'][0]));
  await expect(connectScpiVna(link, 'keysight-ena')).rejects.toThrow(
    'not an ENA. Use the driver keysight-pna.',
  );
});

it('outvotes one garbled reply, and gives up on three that differ', async () => {
  const says = (...serials) =>
    scriptedLink(scpi(...serials.map((serial) => ['*IDN?', `CMT,M5180,${serial}`]))).link;
  const connect = (link) => connectScpiVna(link, 'copper-mountain', { readTwice: true });
  expect((await connect(says(7, 1, 1))).identity).toBe('CMT,M5180,1');
  expect((await connect(says(1, 7, 1))).identity).toBe('CMT,M5180,1');
  await expect(connect(says(1, 2, 3))).rejects.toThrow('gave three different answers to "*IDN?"');
});

describe('a LibreVNA', () => {
  const hello = ['*IDN?', 'LibreVNA,LibreVNA-GUI,dummy_serial,1.6.2'];
  const tried = (question, answer) => [`${question}\n*IDN?`, answer ? `${answer}\n${hello[1]}` : hello[1]];
  const absent = tried('DEV:CONN?', 'Not connected');
  const connecting = [hello, tried('*ESR?', '32'), absent, tried('DEV:CONN'), ['*ESR?', '0']];
  const start = (answer) => ['VNA:ACQ:STOP', ['VNA:ACQ:SINGLE TRUE\nVNA:ACQ:FIN?', answer]];
  const sweep = (data, status = '0') => [
    ...start('FALSE'),
    ['VNA:ACQ:FIN?', 'TRUE'],
    ['VNA:TRAC:DATA? S11', data],
    ['*ESR?', status],
  ];
  const span = (points) => [
    ['VNA:FREQ:START?', '1000000000'],
    ['VNA:FREQ:STOP?', '2000000000'],
    ['VNA:ACQ:POINTS?', points],
  ];
  const setUp = [
    ...[...connecting, tried('DEV:CONN?', '206039903350'), hello, tried('VNA:ACQ:RUN?', 'TRUE')],
    ...[tried('VNA:TRAC:LIST?', 'S11,S21'), tried('VNA:TRAC:PARAM? S11', 'S11')],
    ...[tried('VNA:TRAC:PAUSED? S11', 'FALSE'), tried('DEV:MODE?', 'VNA'), tried('VNA:ACQ:RUN?', 'TRUE')],
    ...[...span('501'), tried('VNA:ACQ:SINGLE?', 'FALSE'), tried('VNA:SWEEP?', 'FREQUENCY')],
    ...[tried('VNA:ACQ:POINTS?', '501'), 'DEV:MODE VNA', 'VNA:SWEEP FREQUENCY', 'VNA:ACQ:POINTS 2'],
    ...[['VNA:ACQ:POINTS?', '2'], ['*ESR?', '0'], ...span('2'), tried('VNA:CAL:ACTIVE?', 'SOLT_12')],
    ['VNA:ACQ:IFBW?', '1000'],
    ['VNA:ACQ:AVG?', '1'],
    ...sweep('[1e+09,0,0],[2e+09,0,0]'),
  ];
  const handBack = ['VNA:ACQ:POINTS 501', 'VNA:SWEEP FREQUENCY', 'VNA:ACQ:SINGLE FALSE', 'VNA:ACQ:RUN'];
  const data = '[1e+09,0.5,-0.25],[2e+09,0,0.125]';

  it('is connected, polled until its sweep ends, and set running again', async () => {
    const { link, expectFinished } = scriptedLink(scpi(...setUp, ...sweep(data), ...handBack));
    const vna = await connectLibreVna(link, { points: 2 });
    expect([...(await vna.prepare(['S11']))]).toEqual([1e9, 2e9]);
    expect(await vna.sweep()).toEqual([trace([0.5, 0], [-0.25, 0.125])]);
    await vna.release();
    expectFinished();
  });

  it.each([
    [sweep(data, '16'), 'refused a command during a sweep'],
    [sweep('[1e+09,0,0],[3e+09,0,0]'), 'now sweeps other frequencies'],
    [sweep('[1e+09,0.5,-0.25]'), 'not 2 points'],
    [sweep('[1e+09,nan,0],[2e+09,0,0]'), 'not 2 points'],
  ])('gives no reading from a sweep that went wrong (%#)', async (lines, message) => {
    const vna = await connectLibreVna(scriptedLink(scpi(...setUp, ...lines)).link, { points: 2 });
    await vna.prepare(['S11']);
    await expect(vna.sweep()).rejects.toThrow(message);
  });

  it('is not believed when it says at once that it has finished', async () => {
    const rest = sweep(data).slice(2);
    const { link, expectFinished } = scriptedLink(
      scpi(...setUp, ...start('TRUE'), ['VNA:ACQ:FIN?', 'FALSE'], ...rest),
    );
    const vna = await connectLibreVna(link, { points: 2 });
    await vna.prepare(['S11']);
    await vna.sweep();
    expectFinished();
  });

  it('is missed when only its program runs', async () => {
    await expect(connectLibreVna(scriptedLink(scpi(...connecting, absent)).link)).rejects.toThrow(
      'but no device',
    );
  });
});

describe("a NanoVNA's shell", () => {
  const says = (command, ...lines) => [`${command}\r`, [command, ...lines, 'ch> '].join('\r\n')];
  const hello = [['\r', '\r\nch> \r\nNanoVNA Shell\r\nch> '], says('version', '1.2.27')];
  const state = [
    says('bandwidth', 'bandwidth 3 (1000Hz)'),
    says('sweep', '50000 900000000 401'),
    says('cal', ''),
  ];
  const sweep = { startHz: 700e6, stopHz: 2300e6, points: 2 };
  const scan = (...lines) => says('scan 700000000 2300000000 2 7', ...lines);
  const rows = ['700000000 0.5 -0.25 0.0 0.125 ', '2300000000 0.1 0.2 0.3 0.4 '];

  it('scans once, and is left sweeping', async () => {
    const { link, expectFinished } = scriptedLink([
      ...hello,
      ...state,
      scan(...rows),
      ['sweep 50000 900000000 401\r'],
      ['resume\r'],
    ]);
    const vna = await connectNanoVna(link, sweep);
    expect(vna.identity).toBe('NanoVNA, firmware 1.2.27');
    await vna.prepare(['S21', 'S11']);
    expect(await vna.sweep()).toEqual([trace([0, 0.3], [0.125, 0.4]), trace([0.5, 0.1], [-0.25, 0.2])]);
    await vna.release();
    expectFinished();
  });

  it('has a garbled digit put right from its buffer', async () => {
    const buffer = says('data 0', '0.5 -0.25', '0.1 0.2');
    const { link, expectFinished } = scriptedLink([
      ...hello,
      hello[1],
      ...state.flatMap((exchange) => [exchange, exchange]),
      scan(rows[0].replace('0.5', '0.7'), rows[1]),
      buffer,
      buffer,
    ]);
    const vna = await connectNanoVna(link, { ...sweep, readTwice: true });
    await vna.prepare(['S11']);
    expect(await vna.sweep()).toEqual([trace([0.5, 0.1], [-0.25, 0.2])]);
    expectFinished();
  });

  it.each([[['sweep points exceeds range 101']], [[rows[0]]], [[rows[0], rows[0]]]])(
    'gives no reading from %j',
    async (lines) => {
      const vna = await connectNanoVna(scriptedLink([...hello, ...state, scan(...lines)]).link, sweep);
      await vna.prepare(['S11']);
      await expect(vna.sweep()).rejects.toThrow('not those 2 points');
      await expect(vna.prepare(['S22'])).rejects.toThrow('measures only S11 and S21');
    },
  );

  it('is told from a V2', async () => {
    await expect(connectNanoVna(scriptedLink([['\r', '2']]).link, sweep)).rejects.toThrow(
      'a V2 or a LiteVNA',
    );
  });
});

describe('a NanoVNA V2', () => {
  const version = (bytes) => [hex('10 F0 10 F1 10 F2 10 F3 10 F4'), hex(bytes)];
  const hello = (bytes) => [[hex('00 00 00 00 00 00 00 00 0D'), '2'], version(bytes), version(bytes)];
  const setUp = (start, points) =>
    [
      '20 26 00',
      `23 00 ${start} 00 00 00 00`,
      '23 10 00 24 F4 00 00 00 00 00',
      `21 20 ${points} 00`,
      '21 22 01 00',
    ].map((bytes) => [hex(bytes)]);
  /** Point 5, with S11 = 0.5 − 0.25j and S21 = 0.125j. */
  const GOLDEN = hex(
    '00 00 00 40 00 00 00 00 00 00 00 20 00 00 00 F0 00 00 00 00 00 00 00 08 05 00 00 00 00 00 00 B4',
  );
  const records = (...indices) =>
    Buffer.concat(indices.map((index) => Buffer.from(GOLDEN).fill(index, 24, 25)));
  const sixPoints = { startHz: 700e6, stopHz: 780e6, points: 6 };

  it('is swept through its registers, and leaves USB mode', async () => {
    const stale = Buffer.from(records(3)).fill(0, 8, 24);
    const { link, expectFinished } = scriptedLink([
      ...hello('02 01 02 02 02'),
      ...setUp('00 27 B9 29', '06'),
      [hex('20 30 00')],
      [hex('18 30 07'), Buffer.concat([stale, records(4, 5, 0, 1, 2, 3)])],
      [hex('20 26 02')],
    ]);
    const vna = await connectNanoVnaV2(link, { ...sixPoints, checkByte: false });
    expect((await vna.prepare(['S11', 'S21']))[5]).toBe(780e6);
    const six = (value) => Array(6).fill(value);
    expect(await vna.sweep()).toEqual([trace(six(0.5), six(-0.25)), trace(six(0), six(0.125))]);
    await vna.release();
    expectFinished();
  });

  it('is sent the sweep of 101 points that its firmware expects', async () => {
    const { link, expectFinished } = scriptedLink([
      ...hello('02 01 02 02 02'),
      ...setUp('00 27 B9 29', '65'),
    ]);
    const vna = await connectNanoVnaV2(link, {
      startHz: 700e6,
      stopHz: 2300e6,
      points: 101,
      checkByte: true,
    });
    await vna.prepare(['S11']);
    expectFinished();
  });

  it('has every record refused but the one whose check byte is right', async () => {
    const pass = records(0, 1, 2, 3, 4, 5);
    const { link } = scriptedLink([
      ...hello('02 01 02 02 02'),
      ...setUp('00 27 B9 29', '06'),
      [''],
      ['', Buffer.concat([GOLDEN, pass])],
      ['', pass],
      ['', pass],
    ]);
    const vna = await connectNanoVnaV2(link, { ...sixPoints, checkByte: true });
    await vna.prepare(['S11']);
    await expect(vna.sweep()).rejects.toThrow('sent only 1 sound points of 6');
  });

  it('starts a step early on firmware that spoils its first point', async () => {
    const { link, expectFinished } = scriptedLink([
      ...hello('02 01 03 01 01'),
      ...setUp('00 03 C5 28', '07'),
    ]);
    const vna = await connectNanoVnaV2(link, { ...sixPoints, checkByte: true });
    expect((await vna.prepare(['S21']))[0]).toBe(700e6);
    expectFinished();
  });

  it('is refused in its bootloader', async () => {
    await expect(connectNanoVnaV2(scriptedLink(hello('02 01 02 FF 00')).link, sixPoints)).rejects.toThrow(
      'bootloader',
    );
  });
});
