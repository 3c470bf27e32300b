export * from './buffers';
export * from './incoming';
export * from './library';
export * from './outgoing';
export * from './types';
