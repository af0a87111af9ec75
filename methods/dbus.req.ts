import { daemonOf } from '../src/formats/daemons.js';
import { busUsesOf } from '../src/languages/python/dbus.js';
import { defineMethod } from '../src/method.js';

const FOLDERS = ['/usr/share/dbus-1/system-services', '/usr/share/dbus-1/services'];
/** The bus itself has the first. Every desktop has its own program for the others, whatever its file is called. */
const FROM_ANY =
  /^org\.freedesktop\.(?:DBus|Notifications|FileManager1|ScreenSaver|secrets|PowerManagement|portal\.\w+)$/;

export default defineMethod({
  cautious: true,
  run(file, out, context) {
    if (!/Bus\(|BusType|DBusProxy|get_object\(/.test(file.textSync())) return;
    for (const use of busUsesOf(file)) {
      if ('bus' in use) {
        const daemon = daemonOf(`${use.bus} bus`, context.target);
        if (daemon) out.capability(daemon, { ...use, explanation: `it listens on the ${use.bus} bus` });
      } else if (!FROM_ANY.test(use.service)) {
        // A service that the bus cannot start has no such file.
        out.module([{ name: use.service, files: [`${use.service}.service`], folders: FOLDERS }], {
          ...use,
          tentative: true,
          explanation: 'it is called on D-Bus',
        });
      }
    }
  },
});
