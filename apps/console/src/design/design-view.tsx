import { formatFrequency } from '@beambench/formats';
import { isPlanar, THESIS_DEFAULTS } from '@beambench/kernel';
import { cutFigure, uvFigure } from '@beambench/plots';
import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { Chart } from '../parts/chart.js';
import { Field, JobForm } from '../parts/form.js';
import { JobOutput } from '../parts/job.js';
import type { Jobs } from '../parts/jobs.js';
import { Slider } from '../parts/slider.js';
import { Table } from '../parts/table.js';
import { fixed } from '../parts/text.js';
import { useStored } from '../parts/use-stored.js';
import { FeedDrawing } from './feed-drawing.js';
import type { Aim, NamedArray, SimulatedBeam } from './simulation.js';
import { useTask } from './use-task.js';

const MOST_PINS = 4;
/** Without the figure's blank margin, so that it fits beside the cut on a wide screen. */
const MAP_WIDTH = 640;

interface Props {
  readonly array: string;
  readonly onArray: (text: string) => void;
  readonly jobs: Jobs;
}

export function DesignView({ array, onArray, jobs }: Props): VNode {
  const [aim, setAim] = useState<Aim>({ scanDeg: 0, phiDeg: 0, frequencyRatio: 1 });
  const [sllDb, setSllDb] = useState<number>(THESIS_DEFAULTS.sllLimitDb);
  const [pins, setPins] = useStored<NamedArray[]>('pins', []);
  const arrays = [{ name: 'This design', text: array }, ...pins];
  const { value: beams, error, isLate } = useTask('beams', { arrays, aim });
  const scans = useTask('maximumScans', { arrays, sllDb, frequencyRatio: aim.frequencyRatio });
  const map = useTask('map', { array: arrays[0], aim });
  const cuts = useMemo(() => beams && cutsOf(beams, sllDb), [beams, sllDb]);
  const uv = useMemo(
    () => map.value && { ...uvFigure(map.value, 'Visible space'), width: MAP_WIDTH },
    [map.value],
  );
  const built = beams?.[0].array;
  const aimed = (key: keyof Aim) => (to: number) => {
    setAim({ ...aim, [key]: to });
  };

  function pin(): void {
    const letter =
      ['A', 'B', 'C', 'D'].find((free) => pins.every(({ name }) => name !== `Pin ${free}`)) ?? '';
    setPins([...pins, { name: `Pin ${letter}`, text: array }]);
  }
  const pinButtons = (name: string): VNode[] =>
    pins
      .filter((pinned) => pinned.name === name)
      .flatMap((pinned) => [
        <button
          aria-label={`Edit ${name}`}
          onClick={() => {
            onArray(pinned.text);
          }}
        >
          Edit
        </button>,
        <button
          aria-label={`Remove ${name}`}
          onClick={() => {
            setPins(pins.filter((other) => other !== pinned));
          }}
        >
          Remove
        </button>,
      ]);

  return (
    <div class="columns">
      <aside>
        <label>
          ARRAY file
          <textarea
            rows={12}
            spellcheck={false}
            value={array}
            aria-invalid={error !== undefined}
            onInput={(event) => {
              onArray(event.currentTarget.value);
            }}
          />
        </label>
        {error && (
          <p class="error" role="alert">
            {error}
          </p>
        )}
        <p class="row">
          <a class="button" download="array.yaml" href={`data:application/yaml,${encodeURIComponent(array)}`}>
            Download
          </a>
          <button disabled={isLate || error !== undefined || pins.length >= MOST_PINS} onClick={pin}>
            Pin to compare
          </button>
        </p>
        <Slider
          label="Scan"
          range={[-60, 60, 0.1]}
          value={aim.scanDeg}
          text={fixed(aim.scanDeg, 1, '°')}
          onValue={aimed('scanDeg')}
        />
        {built && isPlanar(built) && (
          <Slider
            label="Plane φ"
            range={[0, 180, 1]}
            value={aim.phiDeg}
            text={`${aim.phiDeg}°`}
            onValue={aimed('phiDeg')}
          />
        )}
        <Slider
          label="Frequency"
          range={[0.8, 1.2, 0.005]}
          value={aim.frequencyRatio}
          text={built ? frequencyText(built.frequencyHz) : ''}
          onValue={aimed('frequencyRatio')}
        />
        <Slider
          label="Side-lobe limit"
          range={[-40, -5, 0.5]}
          value={sllDb}
          text={`${sllDb} dB`}
          onValue={setSllDb}
        />
        <h2>Find the best order</h2>
        <JobForm
          action="Search"
          jobs={jobs}
          request={(field) => ({ command: 'search', groups: field('groups'), sllDb, array })}
        >
          <Field label="Groups (size:count)" name="groups" initial="2:6,3:6" />
        </JobForm>
        <JobOutput job={jobs.job} commands={['search']} />
        {jobs.job?.array !== undefined && (
          <button
            onClick={() => {
              onArray(jobs.job?.array ?? array);
            }}
          >
            Use this design
          </button>
        )}
      </aside>
      {beams && cuts && (
        <div class={error === undefined && !isLate && !map.isLate ? 'plots' : 'plots stale'}>
          <Table
            label="Metrics"
            heading={['Design', 'Shifters', 'Peak', 'SLL', 'Width', 'Directivity', 'Max scan', '']}
            rows={beams.map(({ name, array: { feed, frequencyHz }, metrics }, i) => [
              frequencyHz === built?.frequencyHz ? name : `${name}, at ${frequencyText(frequencyHz)}`,
              feed.channels,
              fixed(metrics.peakDeg, 2, '°'),
              fixed(metrics.sllDb, 2, ' dB'),
              fixed(metrics.hpbwDeg, 2, '°'),
              fixed(metrics.directivityDbi, 2, ' dBi'),
              scans.isFresh ? fixed(scans.error ? null : scans.value?.[i], 1, '°') : '…',
              pinButtons(name),
            ])}
          />
          <div>
            <Chart figure={cuts} />
            <FeedDrawing array={beams[0].array} />
          </div>
          {uv && !map.error && <Chart figure={uv} />}
        </div>
      )}
    </div>
  );
}

function frequencyText(hz: number): string {
  return formatFrequency(Number(hz.toPrecision(4)));
}

function cutsOf(beams: readonly SimulatedBeam[], sllDb: number): ReturnType<typeof cutFigure> {
  return cutFigure(
    beams.map(({ name, cut }) => ({ name, anglesDeg: cut.thetaDeg, levelsDb: cut.levelDb })),
    {
      title: 'Cut in the plane of the scan',
      levelLabel: 'Directivity (dBi)',
      limit: { name: 'Limit', levelDb: beams[0].metrics.directivityDbi + sllDb },
    },
  );
}
