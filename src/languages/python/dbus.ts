/** The bus on which a Python file serves or listens, and the services that it calls there. */
import type { Details, InputFile } from '../../method.js';
import { handlerOf, placesOf, wayToService } from './tree.js';
import { itemsAt, statementsOf } from './statements.js';
import { Values } from './values.js';

export type BusUse = Details & ({ bus: 'system' | 'session' } | { service: string });

const CONNECTS = /\b(System|Session)Bus\(|\bBusType\.(SYSTEM|SESSION)\b/;
/** For a mere caller, the package of the service brings the bus. */
const SERVES = /\b(?:BusName|request_name|(?:bus_)?own_name|add_signal_receiver)\(/;
/** dbus-python, Gio, dasbus and pydbus. */
const CALLS =
  /(?:\b(?:get_object|get_proxy|start_service_by_name|DBusProxy\.new\w*|call_sync)|[bB]us(?:\(\))?\.get)\s*\(/;
const WELL_KNOWN_NAME = /^[a-z]+(?:\.[\w-]+){2,}$/;
const NO_ANSWER = handlerOf('DBus(?:Exception|Error)|GError|GLib\\.Error');

export function busUsesOf(file: InputFile): BusUse[] {
  const statements = statementsOf(file.textSync());
  const placeOf = placesOf(statements, file.path);
  const values = new Values(statements, placeOf, () => false);
  const connected = statements
    .map(({ code }) => CONNECTS.exec(code))
    .find(Boolean)
    ?.slice(1)
    .join('')
    .toLowerCase();
  return statements.flatMap((statement, at): BusUse[] => {
    const around = placeOf(at);
    if (around.isDead) return [];
    const call = CALLS.exec(statement.code);
    const bus = SERVES.test(statement.code) ? connected : undefined;
    const args = call ? itemsAt(statement.code, call.index + call[0].length) : [];
    const service = args
      .map((arg) => `${values.of(statement, arg.replace(/^\w+=/, ''))}`)
      .find((text) => WELL_KNOWN_NAME.test(text));
    values.see(statement, around);
    if (!bus && !service) return [];
    const details = { ...wayToService(around, NO_ANSWER), line: statement.line, within: around.flow.within };
    return [
      ...(bus ? [{ ...details, bus: bus as 'system' }] : []),
      ...(service ? [{ ...details, service }] : []),
    ];
  });
}
