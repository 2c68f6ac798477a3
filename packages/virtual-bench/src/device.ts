import type { Duplex } from 'node:stream';

/** A stand-in instrument. It serves any number of connections, and its state outlives them. */
export type Device = (connection: Duplex) => void;

type Reply = string | Buffer | undefined;

/** Longer than any command; a real input buffer would overflow as well. */
const MOST_LINE_CHARACTERS = 4096;

/** Answers lines that end in LF, strictly one after another, as an instrument's parser does. */
export function lineDevice(answer: (line: string) => Reply | Promise<Reply>): Device {
  return (connection) => {
    let unfinished = '';
    let busy = Promise.resolve();
    connection.on('error', () => connection.destroy());
    connection.on('data', (bytes: Buffer) => {
      const lines = (unfinished + bytes.toString('latin1')).split('\n');
      unfinished = (lines.pop() ?? '').slice(0, MOST_LINE_CHARACTERS);
      for (const line of lines.map((text) => text.trim()).filter((text) => text !== '')) {
        busy = busy.then(async () => {
          const reply = await answer(line);
          if (reply !== undefined && connection.writable) connection.write(reply);
        });
      }
    });
  };
}
