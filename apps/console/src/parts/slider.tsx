import type { VNode } from 'preact';

interface Props {
  readonly label: string;
  readonly range: readonly [least: number, most: number, step: number];
  readonly value: number;
  /** The value with its unit. */
  readonly text: string;
  readonly onValue: (value: number) => void;
}

export function Slider({ label, range: [min, max, step], value, text, onValue }: Props): VNode {
  return (
    <label class="slider">
      <span>{label}</span>
      <span aria-hidden="true">{text}</span>
      <input
        type="range"
        aria-label={label}
        aria-valuetext={text}
        {...{ min, max, step, value }}
        onInput={(event) => {
          onValue(event.currentTarget.valueAsNumber);
        }}
      />
    </label>
  );
}
