import type { Report } from '../model/report.js';
import { UNPRINTABLE } from '../model/text.js';

/** JSON.stringify leaves DEL, the C1 controls and direction overrides as they are, and a terminal obeys those. */
export function stringify(value: unknown): string {
  return JSON.stringify(value).replace(
    UNPRINTABLE,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** An entry a line, so that no string as large as the report is ever built. */
export function* jsonLines({ schema, ...lists }: Report): Generator<string> {
  yield '{';
  yield `  "schema": ${schema},`;
  const entries = Object.entries<unknown[]>(lists);
  for (const [position, [key, items]] of entries.entries()) {
    const comma = position < entries.length - 1 ? ',' : '';
    if (items.length === 0) {
      yield `  "${key}": []${comma}`;
      continue;
    }
    yield `  "${key}": [`;
    for (const [i, item] of items.entries()) yield `    ${stringify(item)}${i < items.length - 1 ? ',' : ''}`;
    yield `  ]${comma}`;
  }
  yield '}';
}
