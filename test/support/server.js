import { createServer } from 'node:http';
import { onTestFinished } from 'vitest';

/** Serves files on the loopback address. A function in place of a file answers by itself. */
export async function serve(files) {
  const [requests, seen] = [[], []];
  const server = createServer((request, response) => {
    const content = files[request.url] ?? files[request.url.replace(/\?.*/, '')];
    const status =
      content === undefined ? 404 : request.headers['if-none-match'] === `${content.length}` ? 304 : 200;
    requests.push(`${request.url.replace(/.*[/-]/, '')} ${status}`);
    seen.push(request);
    if (typeof content === 'function') content(response, request);
    else response.writeHead(status, { etag: `${content?.length}` }).end(content);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const stop = () => new Promise((resolve) => server.close(resolve));
  onTestFinished(stop);
  return { url: `http://127.0.0.1:${server.address().port}`, requests, seen, server, stop };
}
