import { useState } from 'preact/hooks';

/** State that outlives a reload. */
export function useStored<Value>(key: string, initial: Value): [Value, (value: Value) => void] {
  const [value, setValue] = useState(
    () => (JSON.parse(localStorage.getItem(key) ?? 'null') as Value | null) ?? initial,
  );
  return [
    value,
    (next) => {
      setValue(next);
      localStorage.setItem(key, JSON.stringify(next));
    },
  ];
}
