/** A chip as the wires see it. */
export interface VirtualChip {
  /** Called on every change of the clock or of a pin. */
  readonly sense?: (wires: Wires) => void;
  /** What it puts on the data-out line, if anything. */
  readonly talk?: () => boolean | undefined;
  readonly i2c?: {
    readonly address: number;
    readonly write: (bytes: readonly number[]) => void;
    readonly read: () => readonly number[];
  };
}

export interface Wires {
  clock: boolean;
  data: boolean;
  /** A pin that is not here is floating. */
  readonly pins: Map<number, boolean>;
}

/** The bridge's end of the wires to some chips. */
export interface Bus {
  readonly setClock: (level: boolean) => void;
  readonly setData: (level: boolean) => void;
  /** With no level, the pin floats. */
  readonly setPin: (pin: number, level: boolean | undefined) => void;
  /** The line is pulled up, and any chip can pull it down. */
  readonly readData: () => boolean;
  readonly i2cChip: (address: number) => VirtualChip['i2c'];
}

export function virtualBus(chips: readonly VirtualChip[]): Bus {
  const wires: Wires = { clock: false, data: false, pins: new Map() };
  const changed = (): void => {
    for (const chip of chips) chip.sense?.(wires);
  };
  return {
    setClock: (level) => {
      wires.clock = level;
      changed();
    },
    setData: (level) => void (wires.data = level),
    setPin: (pin, level) => {
      if (level === undefined) wires.pins.delete(pin);
      else wires.pins.set(pin, level);
      changed();
    },
    readData: () => chips.every((chip) => chip.talk?.() ?? true),
    i2cChip: (address) => chips.find(({ i2c }) => i2c?.address === address)?.i2c,
  };
}

interface SpiPort {
  readonly select: number;
  readonly edge: 'rising' | 'falling';
  readonly length: number;
  readonly onWord: (word: number) => void;
  /** The word on data-out, given the bits that have come so far. */
  readonly answer?: (bits: string) => number | undefined;
}

/** Acts on its last clock, as converters do, and takes a floating select for an active one: the worst case. */
export function spiChip({ select, edge, length, onWord, answer }: SpiPort): VirtualChip {
  let [bits, clock, isSelected] = ['', false, true];
  return {
    sense: (wires) => {
      isSelected = wires.pins.get(select) !== true;
      const isEdge = wires.clock !== clock && wires.clock === (edge === 'rising');
      clock = wires.clock;
      if (!isSelected) bits = '';
      if (!isSelected || !isEdge) return;
      bits += wires.data ? '1' : '0';
      if (bits.length === length) onWord(parseInt(bits, 2));
    },
    talk: () => {
      const word = isSelected ? answer?.(bits) : undefined;
      return word === undefined ? undefined : ((word >> (length - 1 - bits.length)) & 1) === 1;
    },
  };
}

/** Shifts on every rising clock, whoever it is for. Its latch is transparent while high, or floating. */
export function latchedRegister(latch: number, length: number, onBits: (bits: string) => void): VirtualChip {
  let [bits, clock, isOpen] = ['0'.repeat(length), false, true];
  return {
    sense: (wires) => {
      const [isEdge, wasOpen] = [wires.clock && !clock, isOpen];
      [clock, isOpen] = [wires.clock, wires.pins.get(latch) !== false];
      if (isEdge) bits = bits.slice(1) + (wires.data ? '1' : '0');
      if (isOpen && (isEdge || (!wasOpen && wires.pins.has(latch)))) onBits(bits);
    },
  };
}
