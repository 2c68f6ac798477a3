// Rows of numbers, and SIMD access to them by element index.

export type Doubles = StaticArray<f64>;
export type Floats = StaticArray<f32>;

export function rows<T>(count: i32, length: i32): StaticArray<StaticArray<T>> {
  const table = new StaticArray<StaticArray<T>>(count);
  for (let i = 0; i < count; i++) table[i] = new StaticArray<T>(length);
  return table;
}

export function lanes<T>(row: StaticArray<T>, index: i32): v128 {
  return v128.load(changetype<usize>(row) + index * sizeof<T>());
}

export function setLanes<T>(row: StaticArray<T>, index: i32, value: v128): void {
  v128.store(changetype<usize>(row) + index * sizeof<T>(), value);
}

/** a·b + c */
export function madd<T>(a: v128, b: v128, c: v128): v128 {
  return v128.add<T>(v128.mul<T>(a, b), c);
}

/** |re + j·im|² */
export function norm<T>(re: v128, im: v128): v128 {
  return madd<T>(re, re, v128.mul<T>(im, im));
}
