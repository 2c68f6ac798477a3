// All that a door needs in order to offer a job. None of it is public.
export { isLoaded, upload } from '../inputs/loaded.js';
export { text, whole } from '../inputs/values.js';
export { renderPage } from '../report/page.js';
export { renderText } from '../report/text.js';
export { byKey, isGiven, type Values } from './check-input.js';
export { readSource } from './disk.js';
export { aliasOf, type Field, fieldsOf, option, spelt } from './fields.js';
export { defineJob, type Host, type Job } from './job.js';
export { helpOf } from './help.js';
export { type Answer, perform } from './perform.js';
