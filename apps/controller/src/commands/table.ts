import type { Command } from 'commander';
import type { Session } from '../session.js';

interface Entry {
  readonly summary: string;
  /** Only the command that is asked for is loaded, which keeps start-up short. */
  readonly load: () => Promise<{ define: (command: Command, session: Session) => void }>;
}

export type CommandTable = Readonly<Record<string, Entry>>;
