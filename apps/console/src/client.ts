import { useEffect, useState } from 'preact/hooks';
import { HEARTBEAT_MS, type State } from './api.js';

const MOST_MISSED_BEATS = 4;

const token = new URLSearchParams(location.search).get('token') ?? '';

/** For links, images and event streams, which cannot carry a header. */
export function urlOf(...path: string[]): string {
  return `/api/${path.map(encodeURIComponent).join('/')}?token=${encodeURIComponent(token)}`;
}

/** A GET, or with a body a POST. Throws with the server's own words. */
export async function call<Reply>(path: string, body?: object): Promise<Reply> {
  const response = await fetch(`/api/${path}`, {
    method: body ? 'POST' : 'GET',
    headers: { authorization: `Bearer ${token}`, ...(body && { 'content-type': 'application/json' }) },
    body: body && JSON.stringify(body),
  }).catch(() => {
    throw new Error('The server does not answer. Is beambench serve still running?');
  });
  const reply: unknown = await response.json();
  if (!response.ok) throw new Error((reply as { error: string }).error);
  return reply as Reply;
}

/** The server's state, kept up to date. While `isLost`, it is the last one heard. */
export function useServerState(): { state?: State; isLost: boolean } {
  const [heard, setHeard] = useState<{ state?: State; isLost: boolean }>({ isLost: false });
  useEffect(() => {
    let events: EventSource | undefined;
    let [frame, missedBeats] = [0, 0];
    function lose(): void {
      cancelAnimationFrame(frame);
      setHeard(({ state }) => ({ state, isLost: true }));
    }
    // A browser allows few connections to one host. Hidden tabs give theirs up, so that Stop always gets through.
    function follow(): void {
      events?.close();
      missedBeats = 0;
      if (document.hidden) return;
      events = new EventSource(urlOf('events'));
      events.onmessage = ({ data }: MessageEvent<string>) => {
        // Only the newest is drawn, so that a slow computer has no backlog in front of Stop.
        cancelAnimationFrame(frame);
        frame = requestAnimationFrame(() => {
          setHeard({ state: JSON.parse(data) as State, isLost: false });
        });
      };
      for (const name of ['message', 'alive']) events.addEventListener(name, () => (missedBeats = 0));
      events.onerror = lose;
    }
    // A tunnel that hangs, or a server that is suspended, closes nothing.
    setInterval(() => {
      if (document.hidden || ++missedBeats < MOST_MISSED_BEATS) return;
      lose();
      follow();
    }, HEARTBEAT_MS);
    follow();
    document.addEventListener('visibilitychange', follow);
  }, []);
  return heard;
}
