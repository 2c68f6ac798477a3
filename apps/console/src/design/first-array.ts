/** What the page opens with: the thesis's array. */
export const FIRST_ARRAY = `version: 1
frequency: 7.9 GHz
spacing: 0.5
element: { cos: 1 }
taper: { raisedCosine: 0.25 }
feed:
  kind: grouped
  order: [3, 2, 2, 3, 2, 2, 2, 2, 3, 3, 3, 3]
  excitation: uniform-current
`;
