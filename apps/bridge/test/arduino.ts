// The compiled sketch on an emulated AVR, with chips on its pins.
import * as avr from 'avr8js';

const CLOCK_HZ = 16e6;
/** Longer than any request takes. */
const QUIET_CYCLES = 0.04 * CLOCK_HZ;
const END = 0xc0;

/** Such as `B0-5` or `C7-0`, in the order of the board's pin numbers. */
function pinsOf(list) {
  return list.split(' ').flatMap(([port, first, , last = first]) =>
    Array.from({ length: Math.abs(last - first) + 1 }, (_, i) => ({
      port,
      bit: Number(first) + i * Math.sign(last - first),
    })),
  );
}

const ATMEGA328P = {
  mcu: 'atmega328p',
  flashBytes: 32 * 1024,
  lastRamAddress: 0x8ff,
  pins: pinsOf('D0-7 B0-5 C0-5'),
  bus: { mosi: 11, miso: 12, sck: 13, sda: 18, scl: 19 },
  vectors: {},
};

export const BOARDS = {
  Uno: { ...ATMEGA328P, variant: 'standard' },
  Nano: { ...ATMEGA328P, variant: 'eightanaloginputs' },
  Mega: {
    mcu: 'atmega2560',
    variant: 'mega',
    flashBytes: 256 * 1024,
    lastRamAddress: 0x21ff,
    pins: pinsOf('E0-1 E4-5 G5 E3 H3-6 B4-7 J1-0 H1-0 D3-0 A0-7 C7-0 D7 G2-0 L7-0 B3-0 F0-7 K0-7'),
    bus: { mosi: 51, miso: 50, sck: 52, sda: 20, scl: 21 },
    vectors: {
      ovfInterrupt: 0x2e,
      rxCompleteInterrupt: 0x32,
      dataRegisterEmptyInterrupt: 0x34,
      txCompleteInterrupt: 0x36,
      twiInterrupt: 0x4e,
    },
  },
};

/** `chips` are as on the virtual bench. With `isBusStuck` set, no I2C transfer ever starts. */
export function emulatedArduino(board, image, chips) {
  const wires = { clock: false, data: false, pins: new Map() };
  const arduino = {
    wires,
    isBusStuck: false,
    reset,
    receive,
    baudRate: () => usart.baudRate,
    ms: () => cpu.cycles / 16e3,
  };
  let cpu, usart;

  function reset() {
    const flash = new Uint8Array(board.flashBytes);
    flash.set(image);
    cpu = new avr.CPU(new Uint16Array(flash.buffer), board.lastRamAddress - 0xff);
    attachPins();
    new avr.AVRTimer(cpu, { ...avr.timer0Config, ...board.vectors });
    usart = new avr.AVRUSART(cpu, { ...avr.usart0Config, ...board.vectors }, CLOCK_HZ);
    attachI2c(new avr.AVRTWI(cpu, { ...avr.twiConfig, ...board.vectors }, CLOCK_HZ));
    while (cpu.cycles < 0.002 * CLOCK_HZ) step();
  }

  function step() {
    avr.avrInstruction(cpu);
    cpu.tick();
  }

  function attachPins() {
    const { mosi, miso, sck } = board.bus;
    const names = new Set(board.pins.map(({ port }) => port));
    const ports = Object.fromEntries(
      [...names].map((name) => [name, new avr.AVRIOPort(cpu, avr[`port${name}Config`])]),
    );

    function sense(name) {
      board.pins.forEach(({ port, bit }, pin) => {
        if (port !== name) return;
        const state = ports[port].pinState(bit);
        if (state === avr.PinState.Input) wires.pins.delete(pin);
        else wires.pins.set(pin, state !== avr.PinState.Low);
      });
      [wires.clock, wires.data] = [wires.pins.get(sck) ?? wires.clock, wires.pins.get(mosi) ?? wires.data];
      for (const chip of chips) chip.sense?.(wires);
      const levels = chips.flatMap((chip) => chip.talk?.() ?? []);
      const isHigh = levels.length > 0 ? levels.every(Boolean) : wires.pins.get(miso) === true;
      ports[board.pins[miso].port].setPin(board.pins[miso].bit, isHigh);
    }
    wires.pins.clear();
    for (const name of names) ports[name].addListener(() => sense(name));
  }

  function attachI2c(twi) {
    let [chip, written, toRead] = [undefined, [], []];
    function finish() {
      if (written.length > 0) chip.write(written);
      written = [];
    }
    twi.eventHandler = {
      start() {
        finish();
        // A real bus would come free again, and the emulator must then take the next start.
        if (arduino.isBusStuck) twi.busy = false;
        else twi.completeStart();
      },
      stop: () => (finish(), twi.completeStop()),
      connectToSlave(address, isWrite) {
        chip = chips.find(({ i2c }) => i2c?.address === address)?.i2c;
        toRead = chip && !isWrite ? [...chip.read()] : [];
        twi.completeConnect(chip !== undefined);
      },
      writeByte: (byte) => (written.push(byte), twi.completeWrite(true)),
      readByte: () => twi.completeRead(toRead.shift() ?? 0xff),
    };
  }

  /** Feeds these bytes in at the line's rate, and gives all that comes out. Between calls the processor stands still. */
  function receive(bytes) {
    const sent = [];
    let [fed, ends, stopCycle] = [0, 0, Infinity];
    usart.onByteTransmit = (byte) => {
      sent.push(byte);
      // Once every frame has its reply, there is nothing to wait for.
      const isWhole = byte === END && ++ends % 2 === 0;
      stopCycle = cpu.cycles + (isWhole && fed === bytes.length && ends >= endsIn(bytes) ? 0 : QUIET_CYCLES);
    };
    while (fed < bytes.length || cpu.cycles < stopCycle) {
      if (fed < bytes.length && usart.writeByte(bytes[fed]))
        [fed, stopCycle] = [fed + 1, cpu.cycles + QUIET_CYCLES];
      step();
    }
    return Buffer.from(sent);
  }

  reset();
  return arduino;
}

const endsIn = (bytes) => bytes.filter((byte) => byte === END).length;
