import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { served } from '../../controller/test/served.js';

/** A server and a page on one of its views. The test fails on any script error, and on any request to another host. */
export async function openConsole(browser, view: string, args: string[] = []) {
  const server = await served(args);
  const context = await browser.newContext({ viewport: { width: 1320, height: 900 } });
  context.setDefaultTimeout(60_000);
  const faults: string[] = [];
  context.on('weberror', (fault) => faults.push(fault.error().message));
  context.on('dialog', (dialog) => faults.push(`a dialog: ${dialog.message()}`));
  context.on('request', (request) => {
    if (!request.url().startsWith(server.url.origin) && !request.url().startsWith('data:'))
      faults.push(request.url());
  });
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });
  const page = await context.newPage();
  await page.goto(`${server.url}#${view}`);

  return {
    ...server,
    context,
    page,
    press: (name: string | RegExp) => page.getByRole('button', { name, exact: true }).click(),
    sees: (text: string | RegExp) => page.getByText(text).first().waitFor(),
    rows: (table: string): Promise<string[][]> =>
      page
        .getByRole('table', { name: table })
        .locator('tbody tr')
        .evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent))),
    /** Set BEAMBENCH_SCREENSHOTS to a folder to keep them. */
    shoot: async (name: string) => {
      const folder = process.env.BEAMBENCH_SCREENSHOTS;
      if (folder) await page.screenshot({ path: join(folder, `${name}.png`), fullPage: true });
    },
  };
}
