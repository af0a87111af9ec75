/** The imports of a QML document, and the types that it makes objects of. */
import type { Module } from '../method.js';
import { lineFinder } from '../model/text.js';

export interface QmlImport {
  /** A module such as `QtQuick.Controls`, or with `isPath` a folder or a script. */
  name: string;
  isPath: boolean;
  version: string | undefined;
  line: number;
}

export type QtVersion = 5 | 6;

const COMMENT = /("(?:[^"\\\n]|\\.)*")|\/\/.*|\/\*[^]*?(?:\*\/|$)/g;
const IMPORT = /(?<=^|;)[ \t]*import[ \t]+(?:"([^"\n]+)"|([A-Za-z_][\w.]*))(?:[ \t]+(\d+(?:\.\d+)?))?/gm;
const OBJECT = /\b([A-Z]\w*)\s*\{/g;

export function parseQml(source: string): { imports: QmlImport[]; types: Map<string, number> } {
  const text = source.replace(COMMENT, (comment, string?: string) => string ?? comment.replace(/[^\n]/g, ''));
  const lineAt = lineFinder(text);
  const types = new Map<string, number>();
  for (const { 1: type, index } of text.matchAll(OBJECT)) {
    if (!types.has(type!)) types.set(type!, lineAt(index));
  }
  // Imports stand before the first object.
  const head = text.slice(0, text.search(/\{|$/));
  const imports = Array.from(head.matchAll(IMPORT), ({ 1: path, 2: name, 3: version, index }) => ({
    name: path ?? name!,
    isPath: path !== undefined,
    version,
    line: lineAt(index),
  }));
  return { imports, types };
}

/** Qt tries the whole version and then the major one, each after every part of the name from the last, and then none. */
export function qmlModule({ name, version }: QmlImport, qt: QtVersion): Module {
  const parts = name.split('.');
  const suffixes = version === undefined ? [] : [...new Set([version, version.split('.')[0]!])];
  const versioned = suffixes.flatMap((suffix) =>
    parts.map((part, i) => parts.with(i, `${part}.${suffix}`)).reverse(),
  );
  return {
    name,
    files: [...versioned, parts].map((path) => `${path.join('/')}/qmldir`),
    folders: [`/usr/{lib,lib64,lib/*-linux-*}/qt${qt}/qml`],
    capability: `qt${qt}qml(${name})`,
  };
}
