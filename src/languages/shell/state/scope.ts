/** Where a command stands: in which call of which function, and in which of its branches. */
import type { Way } from '../../../model/facts.js';
import type { NodeOf } from '../syntax/tree.js';

/** A part of a script that not every run enters. verdicts/ works out what that says of its commands. */
export interface Scope {
  readonly outer: Scope | undefined;
  /** With `index`: the branch of an `if`, whose `else` is the last; the item of a `case`; or what follows `&&` or `||`. */
  readonly node: NodeOf<'if' | 'case' | 'and-or'> | undefined;
  readonly index: number;
  /** What is known without a look at any node. */
  readonly known: Way | undefined;
  /** When the call that is being followed enters it. */
  readonly taken: 'always' | 'maybe' | 'option' | 'setting' | 'never';
  /** Every way through it ends with an error. This is known once it has been followed. */
  endsInError: boolean;
}

/** A place in an activation, or where a value or probe came from. */
export interface Position<Activation = object> {
  readonly activation: Activation;
  readonly scope: Scope | undefined;
}
