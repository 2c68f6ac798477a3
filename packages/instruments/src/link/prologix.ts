// GPIB through a Prologix adapter. Lines that begin with ++ are for the adapter, and the rest for the instrument.
import { InstrumentError, LinkError } from '../errors.js';
import { inTurn } from '../in-turn.js';
import { completeLines, type Frame, line } from './frames.js';
import { type Link, type LinkOptions, timeoutOf, toBytes } from './link.js';

/** The longest that the adapter can wait for an instrument to talk. */
const MOST_READ_MS = 3000;
/** An AR488 on an Uno or a Nano restarts when its port is opened, and is deaf for up to 2 s. */
const STARTING = { extraMs: 2000, nudge: { request: '++ver\n', afterMs: 500 } };
const READ = '++read eoi\n';

/** One adapter, shared by the instruments on its bus. */
interface Bus {
  readonly adapter: Promise<Link>;
  readonly readMs: number;
  users: number;
  /** The instrument that it is addressing. */
  selected?: number;
  /** Whose turn it is: its name heads any error, and it hears the traffic. */
  speaker: LinkOptions;
  readonly takeTurn: ReturnType<typeof inTurn>;
}

const buses = new Map<string, Bus>();

type Open = (options: LinkOptions) => Promise<Link>;

/** A link to one instrument on the bus of the adapter at `where`, which `open` opens if no other link has. */
export async function openGpibLink(
  where: string,
  gpib: number,
  options: LinkOptions,
  open: Open,
): Promise<Link> {
  const bus = buses.get(where) ?? openBus(options, open);
  buses.set(where, bus);
  bus.users++;

  function onBus<Result>(job: (adapter: Link, select: string) => Promise<Result>): Promise<Result> {
    return bus.takeTurn(async () => {
      const adapter = await bus.adapter;
      const select = bus.selected === gpib ? '' : `++addr ${gpib}\n`;
      [bus.speaker, bus.selected] = [options, gpib];
      return job(adapter, select).catch((error: unknown) => {
        bus.selected = undefined;
        if (!(error instanceof InstrumentError)) throw error;
        const Kind = error instanceof LinkError ? LinkError : InstrumentError;
        throw new Kind(options.name, error.message.slice(error.instrument.length + 1));
      });
    });
  }
  const tell = (text: string): Promise<void> => onBus((adapter, select) => adapter.send(select + text));

  async function leave(): Promise<void> {
    if (--bus.users > 0) return;
    buses.delete(where);
    await (await bus.adapter.catch(() => undefined))?.close();
  }

  // A device clear drops any reply that an earlier program left unread.
  await tell('++clr\n').catch(async (error: unknown) => {
    await leave();
    throw error;
  });
  const shared = await bus.adapter;
  // The adapter gives up on a read before a slow sweep ends, and must then be told to read again.
  const nudge = { request: READ, afterMs: 1.1 * bus.readMs };
  return {
    name: options.name,
    send: (request) => tell(escaped(request)),
    ask: (request, frame, asking) =>
      onBus((adapter, select) =>
        adapter.ask(select + escaped(request) + READ, frame, {
          withinMs: timeoutOf(options),
          ...asking,
          nudge,
        }),
      ),
    watch: (banner) => shared.watch(banner),
    close: () => tell('++loc\n').finally(leave),
  };
}

function openBus(options: LinkOptions, open: Open): Bus {
  const readMs = Math.min(MOST_READ_MS, Math.ceil(timeoutOf(options)));
  const opening = open({
    ...options,
    onTraffic: (direction, bytes) => bus.speaker.onTraffic?.(direction, bytes),
  });
  const adapter = opening.then((link) =>
    setUp(link, readMs).catch(async (error: unknown) => {
      await link.close();
      throw error;
    }),
  );
  const bus: Bus = { adapter, readMs, users: 0, speaker: options, takeTurn: inTurn() };
  return bus;
}

/** Copies of the adapter complain of settings that they lack, so the answer is the first line that is a number. */
const setting: Frame<string> = (received) => completeLines(received).find((text) => /^\d+$/.test(text));

const versionLine: Frame<string> = (received) => {
  const text = line(received);
  if (text !== undefined && !/gpib/i.test(text)) throw new Error("is not a Prologix adapter's version");
  return text;
};

async function setUp(adapter: Link, readMs: number): Promise<Link> {
  const version = await adapter.ask('++ver\n', versionLine, STARTING);
  // Unless saving is off, every change of address wears a Prologix's EEPROM. An AR488 saves only when sent "savecfg".
  const settings = [
    ...(/AR488/i.test(version) ? [] : ['savecfg 0']),
    'mode 1',
    'auto 0',
    'eoi 1',
    'eos 2',
    'eot_enable 0',
    `read_tmo_ms ${readMs}`,
  ];
  const auto = await adapter.ask([...settings, 'auto'].map((text) => `++${text}\n`).join(''), setting);
  if (auto !== '0') {
    throw new LinkError(
      adapter.name,
      'is behind an adapter that did not take "++auto 0". Plug it in afresh.',
    );
  }
  return adapter;
}

/** The adapter adds the line end itself, and takes CR, LF, ESC and + as its own unless ESC comes first. */
function escaped(request: string | Uint8Array): string {
  const text = toBytes(request)
    .toString('latin1')
    .replace(/\r?\n$/, '');
  return `${Array.from(text, (character) => ('\r\n\x1b+'.includes(character) ? `\x1b${character}` : character)).join('')}\n`;
}
