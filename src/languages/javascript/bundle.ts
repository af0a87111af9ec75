/** What a bundle of several megabytes loads. It is only split into tokens, as its tree would take seconds to build. */
import { type FlowState, START as TOP, under } from '../flow/walk.js';
import { OPTIONS, acorn } from './parser.js';

const NESTED = under(TOP, 'in-function');
const TRIED: FlowState = { ...NESTED, attempt: { catches: ['all'], outer: undefined } };

export function readBundle(
  text: string,
  found: (name: string, offset: number, place: FlowState) => void,
): void {
  const places = [TOP];
  let [third, second, first] = ['', '', ''];
  let candidate: { name: string; offset: number } | undefined;
  for (const token of acorn().tokenizer(text, OPTIONS)) {
    const { type, start, value } = token as typeof token & { value: string };
    const { label } = type;
    const place = places.at(-1) ?? TOP;
    if (candidate && label === ')') found(candidate.name, candidate.offset, place);
    candidate = undefined;
    if (label === '{' || label === '${') places.push(first === 'try' || place === TRIED ? TRIED : NESTED);
    else if (label === '}') places.pop();
    else if (label === 'string') {
      if (first === 'from' || first === 'import') found(value, start, TOP);
      else if (first === '(' && /^(?:_*require|import)$/.test(second) && third !== '.') {
        candidate = { name: value, offset: start };
      }
    }
    [third, second, first] = [second, first, label === 'name' ? value : label];
  }
}
