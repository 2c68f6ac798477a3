import { parseAngleDeg } from '@beambench/formats';
import type { VNode } from 'preact';
import type { BenchState, State } from '../api.js';
import { Field, JobForm } from '../parts/form.js';
import { JobOutput } from '../parts/job.js';
import type { Jobs } from '../parts/jobs.js';
import { Table } from '../parts/table.js';
import { anglesIn, fixed } from '../parts/text.js';
import { useStored } from '../parts/use-stored.js';
import { useRuns } from '../runs/use-runs.js';
import { LiveCutChart, TraceCharts } from './live-charts.js';

interface Props {
  readonly state: State;
  readonly isLost: boolean;
  readonly array: string;
  readonly jobs: Jobs;
}

export function BenchView({ state: { bench, job, safe }, isLost, array, jobs }: Props): VNode {
  const { instruments, codes, bias, cut, traces } = bench;
  const isInUse = (wanted: string): boolean =>
    instruments.some(({ role, state }) => role === wanted && state === 'connected');
  const leavesBiasOn = job?.command === 'tune' || job?.command === 'steer';
  const isCutFirst = job?.command === 'measure' || job?.command === 'resume';
  const cutChart = cut && <LiveCutChart cut={cut} />;
  return (
    <div class="columns">
      <aside>
        <Controls bench={bench} array={array} jobs={jobs} />
        {!isLost && <Instruments bench={bench} />}
      </aside>
      <div class={isLost ? 'plots stale' : 'plots'}>
        {codes && (
          <div class="scrolling">
            <Table
              label="Codes"
              heading={['Channel', ...codes.map((_, i) => String(i + 1))]}
              rows={[
                ['Phase code', ...codes.map(({ phase }) => phase)],
                ['Attenuation code', ...codes.map(({ attenuation }) => attenuation)],
              ]}
            />
          </div>
        )}
        {bias.length > 0 && (
          <Table
            label="Bias"
            heading={['Bias channel', 'Voltage', 'Limit']}
            rows={bias.map(({ name, volts, maxVolts }) => [
              name,
              // A ramp is reported only when it ends.
              `${typeof volts === 'number' ? fixed(volts, 3, ' V') : volts}${isInUse('bias') ? ' when last read; may be ramping' : ''}`,
              `${maxVolts} V`,
            ])}
          />
        )}
        <JobOutput
          job={job}
          commands={['steer', 'calibrate', 'measure', 'resume', 'tune', 'trace']}
          outdatedBy={safe && leavesBiasOn ? 'Stop' : undefined}
        />
        {isCutFirst && cutChart}
        <TraceCharts traces={traces} isLive={isInUse('vna') && !isLost} />
        {!isCutFirst && cutChart}
        {!cut && traces.length === 0 && (
          <p class="empty">Nothing has been read yet. Start a live trace, or measure a cut.</p>
        )}
      </div>
    </div>
  );
}

function Instruments({ bench: { instruments, thetaDeg } }: { bench: BenchState }): VNode {
  return (
    <Table
      label="Instruments"
      heading={['Instrument', 'State']}
      rows={instruments.map(({ role, driver, address, state, identity }) => [
        <>
          {role}: {driver}
          <small title={identity}>{[address, identity].filter(Boolean).join(', ')}</small>
        </>,
        <span class={state}>
          {state}
          {role === 'positioner' && thetaDeg !== undefined && <small>at {fixed(thetaDeg, 1, '°')}</small>}
        </span>,
      ])}
    />
  );
}

function Controls({ bench, array, jobs }: Pick<Props, 'array' | 'jobs'> & { bench: BenchState }): VNode {
  const has = (...roles: string[]): boolean =>
    roles.every((wanted) => bench.instruments.some(({ role }) => role === wanted));
  // A virtual board's errors say nothing of a real one's.
  const calibrations = (useRuns(jobs) ?? []).filter(
    ({ hasCalibration, isVirtual }) => hasCalibration && isVirtual === bench.isVirtual,
  );
  const [chosen, setChosen] = useStored('calibration', '', sessionStorage);
  const names = new Set([...calibrations.map(({ name }) => name), ...(chosen ? [chosen] : [])]);
  const calibration = chosen || undefined;
  const tuned = bench.bias.filter(({ bandHz }) => bandHz !== undefined);
  return (
    <>
      <p>
        Bench: <strong>{bench.name}</strong>
      </p>
      {has('beamformer') && (
        <>
          <h2>
            The array in <a href="#design">Design</a>
          </h2>
          <label>
            Calibration
            <select
              value={chosen}
              onChange={(event) => {
                setChosen(event.currentTarget.value);
              }}
            >
              <option value="">None</option>
              {[...names].map((name) => (
                <option key={name}>{name}</option>
              ))}
            </select>
          </label>
          {has('vna') && (
            <JobForm action="Calibrate" jobs={jobs} request={() => ({ command: 'calibrate', array })} />
          )}
          <JobForm
            action="Steer"
            jobs={jobs}
            request={(field) => ({
              command: 'steer',
              array,
              calibration,
              scanDeg: parseAngleDeg(field('scan')),
            })}
          >
            <Field label="Scan (°)" name="scan" initial="12" />
          </JobForm>
        </>
      )}
      {has('beamformer', 'vna', 'positioner') && (
        <JobForm
          action="Measure"
          jobs={jobs}
          request={(field) => ({
            command: 'measure',
            array,
            calibration,
            scansDeg: anglesIn(field('scans')),
            angles: field('angles'),
          })}
        >
          <Field label="Scans (°)" name="scans" initial="0, 12" />
          <Field label="From:to:step (°)" name="angles" initial="-90:90:1" />
        </JobForm>
      )}
      {has('vna') && tuned.length > 0 && (
        <>
          <h2>Tunable antenna</h2>
          <JobForm
            action="Tune"
            jobs={jobs}
            request={(field) => ({ command: 'tune', targets: tuned.map((_, i) => field(`target${i}`)) })}
          >
            {tuned.map(({ name, bandHz }, i) => (
              <Field
                label={`Target, ${name}`}
                name={`target${i}`}
                initial={bandHz && `${Math.round((bandHz[0] + bandHz[1]) / 2e6)} MHz`}
              />
            ))}
          </JobForm>
        </>
      )}
      {has('vna') && (
        <>
          <h2>VNA</h2>
          <JobForm
            action="Live trace"
            jobs={jobs}
            request={(field) => ({ command: 'trace', parameter: field('parameter') })}
          >
            <label>
              Parameter
              <select name="parameter">
                {['S11', 'S21', 'S12', 'S22'].map((name) => (
                  <option>{name}</option>
                ))}
              </select>
            </label>
          </JobForm>
        </>
      )}
    </>
  );
}
