/** How often to look whether to go on waiting: short beside the second within which a stop is promised. */
const POLL_MS: number = 50;

/** The value of `work`, or undefined once `giveUp` returns true. The wait keeps the process alive. */
export function unless<T>(work: Promise<T>, giveUp: () => boolean): Promise<T | undefined> {
  let timer: ReturnType<typeof setInterval>;
  return new Promise<T | undefined>((resolve, reject) => {
    timer = setInterval(() => giveUp() && resolve(undefined), POLL_MS);
    work.then(resolve, reject);
  }).finally(() => clearInterval(timer));
}

/** Browsers have no `setImmediate`, and slow their timers down in a hidden tab. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => {
    if (typeof setImmediate === 'function') return void setImmediate(resolve);
    const { port1, port2 } = new MessageChannel();
    port1.addEventListener('message', () => resolve(port1.close()));
    port1.start();
    port2.postMessage(undefined);
  });
}
