import { useState } from 'preact/hooks';

/** State that outlives a reload. */
export function useStored<Value>(
  key: string,
  initial: Value,
  storage = localStorage,
): [Value, (value: Value) => void] {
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
