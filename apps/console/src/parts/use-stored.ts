import { useState } from 'preact/hooks';

const VERSION = 1;

/** State that outlives a reload. */
export function useStored<Value>(
  name: string,
  initial: Value,
  storage = localStorage,
): [Value, (value: Value) => void] {
  const key = `beambench/${VERSION}/${name}`;
  const [value, setValue] = useState(
    () => (JSON.parse(storage.getItem(key) ?? 'null') as Value | null) ?? initial,
  );
  return [
    value,
    (next) => {
      setValue(next);
      storage.setItem(key, JSON.stringify(next));
    },
  ];
}
