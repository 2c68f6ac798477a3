import { type DestinationStream, type Logger, multistream, pino } from 'pino';

/** Events go to `file` if there is one. With `verbose` they go to stderr too, and so does every byte on the wire. */
export function createLog(verbose: boolean, file?: DestinationStream): Logger {
  const streams = [
    ...(file ? [{ level: 'info' as const, stream: file }] : []),
    ...(verbose ? [{ level: 'debug' as const, stream: process.stderr }] : []),
  ];
  return pino(
    { level: verbose ? 'debug' : 'info', base: null, timestamp: pino.stdTimeFunctions.isoTime },
    multistream(streams),
  );
}
