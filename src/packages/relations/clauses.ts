/** A package's relations as clauses over the versions of packages. */
import { getOrCreate } from '../../model/collections.js';
import { type PackageRecord, isNeutral } from '../../model/package.js';
import { type Relation, type Simple, isCompound } from './relation.js';
import type { Universe } from './universe.js';

/** With its owner and all of `given`, one of `options` must be installed. Without options, that is a conflict. */
export interface Clause {
  owner: PackageRecord;
  text: string;
  isConflict: boolean;
  given: readonly PackageRecord[];
  /** In the order in which a package manager tries them. */
  options: readonly PackageRecord[];
}

type Part = Pick<Clause, 'given' | 'options'>;

/** Beyond it, a relation of many `or` around `and` is taken to hold. */
const MAX_PARTS = 256;

function either(alternatives: Part[][]): Part[] {
  if (alternatives.reduce((count, { length }) => count * length, 1) > MAX_PARTS) return [];
  return alternatives.reduce((all, next) =>
    all.flatMap((a) =>
      next.map((b) => ({ given: [...a.given, ...b.given], options: [...a.options, ...b.options] })),
    ),
  );
}

export class Clauses {
  private readonly known = new Map<PackageRecord, Clause[]>();
  /** Most relations stand in many packages. */
  private readonly needs = new Map<string, Part[]>();

  /** `native` is the system's architecture. With `isLoose`, a version that nothing has is passed over. */
  constructor(
    private readonly universe: Universe,
    private readonly native: string,
    private readonly isLoose: boolean,
  ) {}

  of(owner: PackageRecord): Clause[] {
    return getOrCreate(this.known, owner, () => {
      const { preRequires, requires, conflicts = [], obsoletes = [], name } = owner;
      const architecture = isNeutral(owner.architecture) ? this.native : owner.architecture;
      const partsOf = (text: string, holds: boolean): Part[] => {
        const relation = text.startsWith('rpmlib(') ? undefined : this.universe.dialect.parse(text);
        return relation ? this.partsOf(relation, holds, holds ? architecture : undefined) : [];
      };
      const needed = [...new Set([...preRequires, ...requires])].flatMap((text) =>
        getOrCreate(this.needs, `${architecture} ${text}`, () => partsOf(text, true)).map((part) => ({
          ...part,
          owner,
          text,
          isConflict: false,
        })),
      );
      const refused = (this.isLoose ? [] : [...conflicts, ...obsoletes]).flatMap((text, i) =>
        partsOf(text, false)
          // A package may conflict with what it provides itself.
          .filter(({ given }) =>
            given.every(
              (other) =>
                other.name !== name && (i < conflicts.length || text.split(' ', 1)[0] === other.name),
            ),
          )
          .map((part) => ({ ...part, owner, text, isConflict: true })),
      );
      return [...refused, ...needed];
    });
  }

  /** The clauses that say that the relation holds, or that it does not. */
  private partsOf(relation: Relation, holds: boolean, architecture: string | undefined): Part[] {
    if (!isCompound(relation) || relation.operator.startsWith('with')) {
      const found = this.satisfiers(relation, architecture);
      if (!holds) return found.map((record) => ({ given: [record], options: [] }));
      return found.length === 0 && this.universe.mayLackPath(relation) ? [] : [{ given: [], options: found }];
    }
    const { operator, operands } = relation;
    const of = (operand: Relation, value: boolean): Part[] =>
      this.partsOf(operand, value === holds, architecture);
    const [all, any] = holds
      ? [(parts: Part[][]) => parts.flat(), either]
      : [either, (parts: Part[][]) => parts.flat()];
    if (operator === 'and' || operator === 'or') {
      return (operator === 'and' ? all : any)(operands.map((one) => of(one, true)));
    }
    const [first, condition, other] = operands as [Relation, Relation, Relation?];
    const isIf = operator === 'if';
    if (!other) {
      return isIf
        ? any([of(first, true), of(condition, false)])
        : all([of(first, true), of(condition, false)]);
    }
    const [ifSo, ifNot] = isIf ? [first, other] : [other, first];
    return all([any([of(ifSo, true), of(condition, false)]), any([of(ifNot, true), of(condition, true)])]);
  }

  private satisfiers(relation: Relation, architecture: string | undefined): PackageRecord[] {
    const { universe, native, isLoose } = this;
    const found = isCompound(relation)
      ? universe.single(relation)
      : isLoose
        ? universe.nearest(relation)
        : universe.satisfiers(relation);
    const wanted = (isCompound(relation) ? { name: '' } : relation) as Simple;
    // A conflict is with every architecture, unless it names one.
    if (architecture === undefined) {
      const named = wanted.architecture === 'native' ? native : (wanted.architecture ?? 'any');
      return found.filter(
        ({ architecture: own }) => named === 'any' || named === (isNeutral(own) ? native : own),
      );
    }
    if (isLoose && found.length < 2) return found;
    const fitting = found.filter(
      (record) =>
        (isLoose && wanted.architecture === 'any') || universe.dialect.fits(record, wanted, architecture),
    );
    const isNative = ({ architecture: own }: PackageRecord): boolean => own === native || isNeutral(own);
    return [...fitting.filter(isNative), ...fitting.filter((record) => !isNative(record))];
  }
}
