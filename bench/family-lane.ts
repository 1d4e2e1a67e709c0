// One process of `eachFamily`. It answers each message with one message.
import type { FamilyJob, FamilyReply } from './each-family.js';
import { loadFamilies } from './families/load.js';

async function measure({ section, name, settings }: FamilyJob): Promise<FamilyReply<unknown>> {
  try {
    const { measureFamily } = await import(section);
    return { outcome: await measureFamily((await loadFamilies(settings.load))[name], settings, name) };
  } catch (error) {
    return { message: error instanceof Error ? error.message : `${error}` };
  }
}

process.on('message', async (job: FamilyJob) => process.send!(await measure(job)));
process.on('disconnect', () => process.exit());
