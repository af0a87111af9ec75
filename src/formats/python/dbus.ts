/** The buses that a Python file connects to, and the services that it calls there. */
import type { Details, InputFile } from '../../method.js';
import { along } from '../../model/facts.js';
import { catching, surroundingsOf } from './blocks.js';
import { itemsAt, statementsOf } from './statements.js';
import { Values } from './values.js';

export type BusUse = Details & ({ bus: 'system' | 'session' } | { service: string });

const CONNECTS = /\b(System|Session)Bus\(|\bBusType\.(SYSTEM|SESSION)\b/;
/** dbus-python, Gio, dasbus and pydbus. */
const CALLS =
  /(?:\b(?:get_object|get_proxy|start_service_by_name|DBusProxy\.new\w*|call_sync)|[bB]us(?:\(\))?\.get)\s*\(/;
const WELL_KNOWN_NAME = /^[a-z]+(?:\.[\w-]+){2,}$/;
const NO_ANSWER = /\b(?:DBus(?:Exception|Error)|GError|GLib\.Error)\b/;

export function busUsesOf(file: InputFile): BusUse[] {
  const statements = statementsOf(file.textSync());
  const surroundings = surroundingsOf(statements, file.path);
  const values = new Values(statements, surroundings, () => false);
  return surroundings.flatMap((around, at): BusUse[] => {
    const statement = statements[at]!;
    if (around.isDead) return [];
    const [bus, call] = [
      CONNECTS.exec(statement.code)?.slice(1).join('').toLowerCase(),
      CALLS.exec(statement.code),
    ];
    const args = call ? itemsAt(statement.code, call.index + call[0].length) : [];
    const service = args
      .map((arg) => `${values.of(statement, arg.replace(/^\w+=/, ''))}`)
      .find((text) => WELL_KNOWN_NAME.test(text));
    values.see(statement, around);
    if (!bus && !service) return [];
    const own = around.flow.wayOfCode();
    const isPlain = around.flow.within === undefined && !own.circumstances?.length;
    const way = along(own, {
      circumstances: catching(around, NO_ANSWER) ? ['caught'] : isPlain ? ['outside-service'] : [],
    });
    const details = { ...way, line: statement.line, within: around.flow.within };
    return [
      ...(bus ? [{ ...details, bus: bus as 'system' }] : []),
      ...(service ? [{ ...details, service }] : []),
    ];
  });
}
