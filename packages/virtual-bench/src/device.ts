import { Duplex } from 'node:stream';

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

/** `take` acts on the first command in the bytes so far, and gives its length, or 0 if it is not all there yet. */
export function byteDevice(
  take: (pending: Buffer, reply: (bytes: string | Buffer) => void) => number,
): Device {
  return (connection) => {
    let pending: Buffer = Buffer.alloc(0);
    const reply = (bytes: string | Buffer): void => {
      if (bytes.length > 0 && connection.writable) connection.write(bytes);
    };
    connection.on('error', () => connection.destroy());
    connection.on('data', (bytes: Buffer) => {
      pending = Buffer.concat([pending, bytes]);
      for (let taken = 1; taken > 0 && pending.length > 0; pending = pending.subarray(taken))
        taken = take(pending, reply);
      pending = pending.subarray(0, MOST_LINE_CHARACTERS);
    });
  };
}

/** Connects to a device within this process, and gives the function that writes to it. */
export function plugInto(device: Device, onReply: (bytes: Buffer) => void): (bytes: string | Buffer) => void {
  const connection = new Duplex({
    read: () => undefined,
    write: (bytes: Buffer, _, done) => {
      onReply(bytes);
      done();
    },
  });
  device(connection);
  return (bytes) => connection.push(bytes, 'latin1');
}
