// Preloaded into Edgeway, to write its peak bytes of heap and buffers to a file at exit. The resident size would count
// the mapped store, and a timer cannot fire inside a synchronous commit; but every peak ends at a garbage collection.
import { writeFileSync } from 'node:fs';
import { GCProfiler, getHeapStatistics } from 'node:v8';
import { isMainThread } from 'node:worker_threads';

if (isMainThread) {
  const profiler = new GCProfiler();
  profiler.start();
  process.on('exit', () => {
    const last = getHeapStatistics();
    let peak = last.used_heap_size + last.external_memory;
    for (const { beforeGC } of profiler.stop().statistics)
      peak = Math.max(peak, beforeGC.heapStatistics.usedHeapSize + beforeGC.heapStatistics.externalMemory);
    writeFileSync(process.env.PEAK_MEMORY_FILE, String(peak));
  });
}
