/** Whether a process that has ended wrote, as V8 does, that its heap was full. */
export function saysOutOfMemory(report: string): boolean {
  return /out of memory|Allocation failed|invalid size error/.test(report);
}
