import { backendPath } from './addon.js';
import { type CallOptions, oneOf, type Schema } from './options.js';

export interface DeviceOptions extends CallOptions {
  /** `'cuda'` runs the steps that have a GPU form there, and needs an optional build. `'auto'` is always `'cpu'`. */
  device?: 'auto' | 'cpu' | 'cuda' | undefined;
}

export const DEVICE_SCHEMA: Schema<DeviceOptions> = { device: oneOf(['auto', 'cpu', 'cuda']) };

/** The library to open for a call, if it asks for the GPU. */
export function deviceLibrary({ device }: DeviceOptions): string | undefined {
  if (device !== 'cuda') return undefined;
  return (
    process.env.EIGENWORKS_CUDA_LIBRARY ||
    backendPath(
      'eigenworks-cuda.so',
      "device: 'cuda' needs Linux, an NVIDIA GPU with its driver, and a library",
      'cuda',
    )
  );
}
