// `npm start` runs the demo, and `npm start -- ARGS` any other command, in the folder where npm was called.
const isOption = (arg) => arg.startsWith('-') && !['-h', '--help', '-V', '--version'].includes(arg);
const args = process.argv.slice(2);
const first = args.find((arg) => arg !== '--json' && arg !== '--verbose');
if (first === undefined || isOption(first)) process.argv.splice(2, 0, 'demo');

process.chdir(process.env.INIT_CWD ?? '.');
await import('../dist/cli.js');
