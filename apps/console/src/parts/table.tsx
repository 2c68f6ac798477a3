import type { ComponentChildren, VNode } from 'preact';

interface Props {
  readonly label: string;
  readonly heading: readonly string[];
  readonly rows: readonly (readonly ComponentChildren[])[];
}

export function Table({ label, heading, rows }: Props): VNode {
  return (
    <table aria-label={label}>
      <thead>
        <tr>
          {heading.map((title) => (
            <th scope="col">{title}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((cells) => (
          <tr>
            {cells.map((cell) => (
              <td>{cell}</td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
