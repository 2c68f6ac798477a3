// A DP832 written from its command list alone. It shares nothing with the drivers or the virtual bench.
import { once } from 'node:events';
import { createServer } from 'node:net';
import { createInterface } from 'node:readline';
import { expect, onTestFinished } from 'vitest';

const SETTINGS = { 'SOUR:CURR?': '3.000', 'VOLT:PROT:LEV?': '33.000' };
const SWITCHES = ['OUTP:TRAC?', 'SYST:ONOFFS?', 'TIME?', 'DELAY?', 'VOLT:PROT:STAT?'];

/**
 * `left` is its front panel as someone left it, such as `[{ volts: 28, isOn: false }]`. One that `isBare` answers only
 * what it takes to set a voltage.
 */
export async function plainSupply(left = [], { isBare = false } = {}) {
  const outputs = [0, 1, 2].map((i) => ({ volts: 0, isOn: false, ...left[i] }));
  const volts = () => outputs.map((output) => (output.isOn ? output.volts : 0));
  const seen = volts().map((now) => [{ atMs: -Infinity, volts: now }]);
  const [errors, sockets] = [[], []];
  let selected = 0;

  const commands = {
    '*IDN?': () => 'RIGOL TECHNOLOGIES,DP832,DP8C000000001,00.01.14',
    '*CLS': () => void errors.splice(0),
    'SYST:ERR?': () => errors.shift() ?? '0,"No error"',
    'INST:NSEL': (n) => void (selected = n - 1),
    'INST:NSEL?': () => selected + 1,
    'SOUR:VOLT': (v) => void (outputs[selected].volts = Math.round(100 * v) / 100),
    'SOUR:VOLT?': () => outputs[selected].volts.toFixed(2),
    'SOUR:CURR': () => undefined,
    'VOLT:PROT:LEV': () => undefined,
    'VOLT:PROT:STAT': () => undefined,
    'OUTP:STAT': (state) => void (outputs[selected].isOn = state === 'ON'),
    'OUTP:STAT?': () => (outputs[selected].isOn ? 'ON' : 'OFF'),
    'MEAS:VOLT:DC?': () => (volts()[selected] + 0.003).toFixed(3),
  };
  if (!isBare) {
    for (const header of [...Object.keys(SETTINGS), ...SWITCHES])
      commands[header] = () => SETTINGS[header] ?? 'OFF';
  }
  const unknown = () => void errors.push('-113,"Undefined header"');

  const server = createServer({ noDelay: true }, (socket) => {
    sockets.push(socket);
    createInterface({ input: socket })
      .on('error', () => undefined)
      .on('line', (line) => {
        const [header, argument] = line.replace(/^:/, '').split(' ');
        const reply = (commands[header] ?? unknown)(argument);
        volts().forEach((now, i) => {
          if (now !== seen[i].at(-1).volts) seen[i].push({ atMs: performance.now(), volts: now });
        });
        if (reply !== undefined) socket.write(`${reply}\n`);
      });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });

  /** The driver rests after each reply, so a busy machine can only make the gaps here longer. */
  function expectGentle(maxVolts, slewVoltsPerSecond) {
    const stepVolts = Math.max(0.1, slewVoltsPerSecond / 100);
    for (const changes of seen) {
      changes.slice(1).forEach(({ atMs, volts }, n) => {
        const allowed = Math.min(stepVolts, (slewVoltsPerSecond * (atMs - changes[n].atMs)) / 1000);
        expect(volts).toBeGreaterThanOrEqual(0);
        expect(volts).toBeLessThanOrEqual(maxVolts);
        // Its own rounding may add 10 mV.
        expect(Math.abs(volts - changes[n].volts)).toBeLessThanOrEqual(allowed + 0.0101);
      });
    }
  }
  return { address: `tcp://127.0.0.1:${server.address().port}`, volts, seen, sockets, expectGentle };
}
