/** A process that inspects one package after another. It asks its parent whatever it would ask an index. */
import { type UsageError, causeOf } from '../model/errors.js';
import type { ScanOptions } from '../pipeline/options.js';
import { dieWithParent } from '../system/cleanup.js';
import { tuneForWorker } from '../system/tuning.js';
import { type Outcome, inspect } from './inspect.js';
import type { ReleaseLink } from './releases.js';

export type ToWorker = { path: string; options: ScanOptions } | { answer: unknown };

export type FromWorker =
  { outcome: Outcome } | { usageError: string } | { call: keyof ReleaseLink; args: unknown[] };

const send = (message: FromWorker): boolean => process.send!(message);
let onAnswer: (answer: never) => void;

const remote =
  (call: keyof ReleaseLink) =>
  (...args: unknown[]): Promise<never> =>
    new Promise((resolve) => {
      onAnswer = resolve;
      send({ call, args });
    });
const link: ReleaseLink = { plans: remote('plans'), ask: remote('ask'), versionOf: remote('versionOf') };

/** It ends only with the process. */
export function serve(): Promise<never> {
  // A thread that starts after the tuning cannot use Node's own code cache.
  dieWithParent().once('online', tuneForWorker);
  process.on('disconnect', () => process.exit());
  process.on('message', (message: ToWorker) => {
    if ('answer' in message) return onAnswer(message.answer as never);
    inspect(message.path, message.options, link).then(
      (outcome) => send({ outcome }),
      (error: UsageError) => send({ usageError: causeOf(error) }),
    );
  });
  return new Promise(() => {});
}
