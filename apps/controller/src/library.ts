// `import ... from 'beambench'`: everything but the worker threads, which are in `beambench/kernel/threads`.
export * from '@beambench/analysis';
export * from '@beambench/formats';
export * from '@beambench/instruments';
export * from '@beambench/kernel';
export * from '@beambench/plots';
export * from '@beambench/procedures';
export * from '@beambench/rf';
export * from '@beambench/virtual-bench';
