import { printable } from '../model/text.js';

const CODES = { plain: 0, bold: 1, red: 31, green: 32, yellow: 33, cyan: 36 };

export type Tint = keyof typeof CODES;

/** Returns a function that makes a text safe for a terminal, and colours it if that is wanted. */
export function painter(colour: boolean): (tint: Tint, text: string) => string {
  return (tint, text) =>
    colour && tint !== 'plain' ? `\x1b[${CODES[tint]}m${printable(text)}\x1b[0m` : printable(text);
}
