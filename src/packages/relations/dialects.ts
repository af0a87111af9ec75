import type { PackageFormat } from '../../model/package.js';
import { DEB } from './deb.js';
import type { Dialect } from './dialect.js';
import { RPM } from './rpm.js';

export const DIALECTS: Record<PackageFormat, Dialect> = { deb: DEB, rpm: RPM };
