import { parseAngleDeg } from '@beambench/formats';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { type JobRequest, MOST_UPLOAD_BYTES, type Upload } from '../api.js';
import { Field, JobForm } from '../parts/form.js';
import { JobOutput } from '../parts/job.js';
import type { Jobs } from '../parts/jobs.js';
import { anglesIn, optionsIn } from '../parts/text.js';
import { DropZone } from './drop-zone.js';

export function CompareView({ jobs }: { jobs: Jobs }): VNode {
  const [measured, setMeasured] = useState<File[]>([]);
  const [simulated, setSimulated] = useState<File[]>([]);
  const [options, setOptions] = useState('');
  const [outdatedJob, setOutdatedJob] = useState<number>();
  const outdate = (): void => {
    setOutdatedJob(jobs.job?.id);
  };

  async function uploads(): Promise<Upload[]> {
    if (measured.length === 0 || simulated.length === 0)
      throw new Error('Choose a measured file and a simulated one first.');
    const files = [...simulated, ...measured];
    if (files.reduce((bytes, { size }) => bytes + size, 0) > MOST_UPLOAD_BYTES) {
      throw new Error(
        `The page takes up to ${MOST_UPLOAD_BYTES / 2 ** 20} MB of files. Use the command line for larger ones.`,
      );
    }
    return Promise.all(files.map(toUpload));
  }
  async function comparison(scan: string): Promise<JobRequest> {
    const [model, ...cuts] = await uploads();
    if (cuts.length > 1)
      throw new Error('A comparison takes one measured file. Several are for a diagnosis.');
    return {
      command: 'compare',
      measured: cuts[0],
      simulated: model,
      scanDeg: scan ? parseAngleDeg(scan) : undefined,
      options: optionsIn(options.trim()),
    };
  }
  async function diagnosis(scans: string): Promise<JobRequest> {
    const [array, ...cuts] = await uploads();
    return {
      command: 'diagnose',
      array,
      cuts,
      scansDeg: anglesIn(scans),
      options: optionsIn(options.trim()),
    };
  }

  const hasResult = jobs.job?.command === 'compare' || jobs.job?.command === 'diagnose';
  return (
    <div class="columns">
      <aside onInput={outdate} onDrop={outdate}>
        <DropZone
          label="Measured"
          hint="Drop a pattern or a network here, or choose one"
          files={measured}
          onFiles={setMeasured}
          takesMany
        />
        <DropZone
          label="Simulated"
          hint="A solver's export, or an ARRAY file"
          files={simulated}
          onFiles={setSimulated}
        />
        <label>
          Options, as on the command line
          <input
            value={options}
            placeholder="--frequency 2.4GHz --polarisation right"
            spellcheck={false}
            onInput={(event) => {
              setOptions(event.currentTarget.value);
            }}
          />
        </label>
        <JobForm action="Compare" jobs={jobs} request={(field) => comparison(field('scan'))}>
          <Field label="Scan, for an ARRAY (°)" name="scan" />
        </JobForm>
        <h2>Find the faulty channel</h2>
        <p class="hint">
          With an ARRAY file as the simulation, and one scan for each measured cut, in the order above.
        </p>
        <JobForm action="Diagnose" jobs={jobs} request={(field) => diagnosis(field('scans'))}>
          <Field label="Scans (°)" name="scans" initial="0" />
        </JobForm>
      </aside>
      <div class="plots">
        <JobOutput
          job={jobs.job}
          commands={['compare', 'diagnose']}
          outdatedBy={jobs.job?.id === outdatedJob ? 'the last change' : undefined}
        />
        {!hasResult && <p class="empty">The overlay and the scores appear here.</p>}
      </div>
    </div>
  );
}

function toUpload(file: File): Promise<Upload> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => {
      resolve({ name: file.name, base64: (reader.result as string).replace(/^.*,/, '') });
    };
    reader.onerror = () => {
      reject(new Error(`${file.name} could not be read. Choose it again.`));
    };
    reader.readAsDataURL(file);
  });
}
