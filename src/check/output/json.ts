import { stringify } from '../../report/json.js';
import { type Printer, listWriter } from './printer.js';

export function jsonPrinter(): Printer {
  const item = listWriter();
  return {
    head: ['{', '  "schema": 1,', '  "checked": ['],
    lines: (results) => results.map((result) => item(stringify(result))),
    tail: (diagnostics) => ['  ],', `  "diagnostics": ${stringify(diagnostics)}`, '}'],
  };
}
