import { backendPath } from './addon.js';
import { type CallOptions, oneOf, type Schema } from './options.js';
import { noSingleForm, type Precision, type PrecisionOption } from './precision.js';

/** The options of a call that can use a GPU. */
export interface DeviceOptions extends CallOptions {
  /** `'cuda'` runs the steps that have a GPU form there, and needs an optional build. `'auto'` is always `'cpu'`. */
  device?: 'auto' | 'cpu' | 'cuda' | undefined;
}

export const DEVICE_SCHEMA: Schema<DeviceOptions> = { device: oneOf(['auto', 'cpu', 'cuda']) };

/** The library to open for a call, if it asks for the GPU. */
export function deviceLibrary({ device, precision }: DeviceOptions & PrecisionOption<Precision>): string | undefined {
  if (device !== 'cuda') return undefined;
  if (precision === 'single') throw noSingleForm("options.device 'cuda'");
  return (
    process.env.EIGENWORKS_CUDA_LIBRARY ||
    backendPath(
      'eigenworks-cuda.so',
      "device: 'cuda' needs Linux, an NVIDIA GPU with its driver, and a library",
      'cuda',
    )
  );
}
