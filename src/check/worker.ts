/** A process that inspects one package after another. It asks its parent whatever it would ask an index. */
import { type UsageError, causeOf } from '../model/errors.js';
import type { ScanOptions } from '../pipeline/options.js';
import type { IndexLink } from '../resolve/indexes.js';
import type { Answer, Query } from '../resolve/package-index.js';
import { tuneForLongRun } from '../system/tuning.js';
import { type Outcome, inspect } from './inspect.js';

export type ToWorker =
  { path: string; options: ScanOptions; link: Omit<IndexLink, 'ask'> } | { answer: Answer | undefined };

export type FromWorker = { outcome: Outcome } | { usageError: string } | { position: number; query: Query };

const send = (message: FromWorker): boolean => process.send!(message);
let onAnswer: (answer: Answer | undefined) => void;

const ask: IndexLink['ask'] = (position, query) =>
  new Promise((resolve) => {
    onAnswer = resolve;
    send({ position, query });
  });

tuneForLongRun();
process.on('disconnect', () => process.exit());
process.on('message', (message: ToWorker) => {
  if ('answer' in message) return onAnswer(message.answer);
  inspect(message.path, { ...message.options, indexLink: { ...message.link, ask } }).then(
    (outcome) => send({ outcome }),
    (error: UsageError) => send({ usageError: causeOf(error) }),
  );
});
