import { isMap, isScalar, isSeq } from 'yaml';
import { z } from 'zod';

type Shape = z.core.JSONSchema.JSONSchema;

/**
 * Gives the keys and fixed words of a YAML node the letter case that `schema` has for them. Free text, such as a
 * channel's name or a command, is left as it was written.
 */
export function matchCase(node: unknown, schema: z.ZodType): void {
  respell(node, [z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' })]);
}

function respell(node: unknown, candidates: readonly unknown[]): void {
  const shapes = candidates.flatMap(branchesOf);
  if (isScalar(node)) {
    node.value = spelling(
      node.value,
      shapes.flatMap((shape) => shape.enum ?? [shape.const]),
    );
  } else if (isSeq(node)) {
    node.items.forEach((item, i) => {
      respell(
        item,
        shapes.map(({ prefixItems, items }) => prefixItems?.at(i) ?? items),
      );
    });
  } else if (isMap(node)) {
    const known = shapes.flatMap(({ properties = {} }) => Object.keys(properties));
    for (const { key, value } of node.items) {
      if (!isScalar(key)) continue;
      // A key written twice, in two cases, is left to be reported.
      const wanted = spelling(key.value, known);
      if (!node.has(wanted)) key.value = wanted;
      respell(
        value,
        shapes.map((shape) => shape.properties?.[String(key.value)] ?? shape.additionalProperties),
      );
    }
  }
}

function branchesOf(candidate: unknown): Shape[] {
  if (typeof candidate !== 'object' || candidate === null) return [];
  const shape = candidate as Shape;
  return [
    shape,
    ...[shape.anyOf, shape.oneOf, shape.allOf].flatMap((branches = []) => branches.flatMap(branchesOf)),
  ];
}

function spelling(written: unknown, known: readonly unknown[]): unknown {
  if (typeof written !== 'string' || known.includes(written)) return written;
  return (
    known.find((word) => typeof word === 'string' && word.toLowerCase() === written.trim().toLowerCase()) ??
    written
  );
}
