interface Watch {
  listeners: Set<() => void>;
  notify(): void;
}

const watches = new WeakMap<AbortSignal, Watch>();

/**
 * Calls `listener` when the signal aborts, and returns the function that stops watching. All jobs on one signal share
 * one event listener, because Node prints a warning at the eleventh.
 */
export function watchAbort(signal: AbortSignal, listener: () => void): () => void {
  const watch = watches.get(signal) ?? {
    listeners: new Set(),
    notify(): void {
      for (const each of watch.listeners) each();
    },
  };
  watches.set(signal, watch);
  if (watch.listeners.size === 0) signal.addEventListener('abort', watch.notify);
  watch.listeners.add(listener);
  return () => {
    watch.listeners.delete(listener);
    if (watch.listeners.size === 0) signal.removeEventListener('abort', watch.notify);
  };
}

/** Waits for `event`, or fails as soon as the signal aborts. */
export function untilAborted(event: Promise<unknown>, signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve, reject) => {
    const unwatch = signal && watchAbort(signal, () => reject(signal.reason));
    event.finally(unwatch).then(() => resolve(), reject);
  });
}
