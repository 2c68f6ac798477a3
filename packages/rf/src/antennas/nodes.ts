import { type Complex, cx } from '@beambench/kernel';

/** A small linear circuit at one frequency, as its matrix of admittances. Nodes are counted from 0. */
export interface Nodes {
  readonly toGround: (node: number, siemens: Complex) => void;
  readonly between: (a: number, b: number, siemens: Complex) => void;
  /** A reciprocal two-port, by three of its chain parameters. */
  readonly chain: (from: number, to: number, parameters: Readonly<Record<'a' | 'b' | 'd', Complex>>) => void;
  /** Every node's voltage, with a current fed into one. It uses the circuit up. */
  readonly solve: (node: number, amps: number) => Complex[];
}

export function circuitNodes(count: number): Nodes {
  // The last column holds the currents.
  const width = count + 1;
  const [re, im] = [new Array<number>(count * width).fill(0), new Array<number>(count * width).fill(0)];
  function add(row: number, column: number, value: Complex, sign = 1): void {
    re[row * width + column] += sign * value.re;
    im[row * width + column] += sign * value.im;
  }
  function join(a: number, b: number, atA: Complex, atB: Complex, mutual: Complex): void {
    add(a, a, atA);
    add(b, b, atB);
    add(a, b, mutual, -1);
    add(b, a, mutual, -1);
  }
  const at = (row: number, column: number): Complex =>
    cx.of(re[row * width + column], im[row * width + column]);

  // Gauss and Jordan's elimination. A circuit with loss has no zero pivot, so rows keep their order.
  function solve(node: number, amps: number): Complex[] {
    add(node, count, cx.of(amps));
    for (let pivot = 0; pivot < count; pivot++) {
      for (let row = 0; row < count; row++) {
        if (row === pivot || (re[row * width + pivot] === 0 && im[row * width + pivot] === 0)) continue;
        const factor = cx.div(at(row, pivot), at(pivot, pivot));
        for (let column = pivot + 1; column < width; column++) {
          const [to, from] = [row * width + column, pivot * width + column];
          re[to] -= factor.re * re[from] - factor.im * im[from];
          im[to] -= factor.re * im[from] + factor.im * re[from];
        }
      }
    }
    const volts: Complex[] = [];
    for (let row = 0; row < count; row++) volts.push(cx.div(at(row, count), at(row, row)));
    return volts;
  }
  return {
    toGround: (node, siemens) => {
      add(node, node, siemens);
    },
    between: (a, b, siemens) => {
      join(a, b, siemens, siemens, siemens);
    },
    chain: (from, to, { a, b, d }) => {
      join(from, to, cx.div(d, b), cx.div(a, b), cx.div(cx.of(1), b));
    },
    solve,
  };
}
