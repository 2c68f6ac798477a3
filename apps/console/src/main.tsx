import { render } from 'preact';
import { App } from './app.js';

render(<App />, document.body);

// A file dropped beside its place would replace the page, Stop and all.
for (const name of ['dragover', 'drop'] as const) {
  addEventListener(name, (event) => {
    if (event.dataTransfer?.types.includes('Files')) event.preventDefault();
  });
}
