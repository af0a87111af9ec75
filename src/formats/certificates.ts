import type { Module } from '../method.js';

/** What a download with https needs. The list is made when its package is installed, so that is known by a source of the list. */
export const CERTIFICATES: Module = {
  name: 'ca-certificates',
  files: ['mozilla/ISRG_Root_X1.crt', 'ca-trust-source/ca-bundle.trust.p11-kit'],
  folders: ['/usr/share/ca-certificates', '/usr/share/pki'],
};

export const CERTIFICATES_FILE = '/etc/ssl/certs/ca-certificates.crt';
