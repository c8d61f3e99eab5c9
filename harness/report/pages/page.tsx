// harness/report/pages/: data and charts to HTML. The styles and the script are in assets/.
// May import: model, run, search, corpus, report/data, report/charts.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import type { ComponentChildren, VNode } from "preact";
import { render } from "preact-render-to-string";
import type { Verdict } from "../../model/result.ts";
import { clip } from "../data/words.ts";

/** What the index says of a page. Each page carries it near its start. */
export interface Summary {
  readonly kind: string;
  readonly title: string;
  readonly verdict?: Verdict;
  readonly headline: string;
}

const asset = (name: string): string => readFileSync(new URL(`../assets/${name}`, import.meta.url), "utf8");

/** JSON that cannot end the `<script>` element that holds it. */
export function EmbeddedJson({ name, value }: { name: string; value: unknown }): VNode {
  const __html = JSON.stringify(value).replaceAll("<", "\\u003c");
  return <script type="application/json" class={name} dangerouslySetInnerHTML={{ __html }} />;
}

/** A whole page. Its policy forbids every request, and every script but the viewer's. */
export function renderPage(summary: Summary, body: ComponentChildren, hasViewer = false): string {
  const script = hasViewer ? asset("code.js") + asset("viewer.js") : undefined;
  const sheets = ["page", "table", "figures", ...(hasViewer ? ["overview", "trace", "panel", "code"] : [])];
  const style = sheets.map((name) => asset(`${name}.css`)).join("");
  const scripts = script && `; script-src 'sha256-${createHash("sha256").update(script).digest("base64")}'`;
  const short = { ...summary, title: clip(summary.title, 200), headline: clip(summary.headline, 240) };
  return `<!doctype html>${render(
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <EmbeddedJson name="schedfuzz-summary" value={short} />
        <meta
          http-equiv="Content-Security-Policy"
          content={`default-src 'none'; style-src 'unsafe-inline'${scripts ?? ""}`}
        />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>{`${short.verdict ? `${short.verdict}: ` : ""}${short.title} · schedfuzz`}</title>
        <style dangerouslySetInnerHTML={{ __html: style }} />
      </head>
      <body>
        <main>{body}</main>
        <footer>Written by schedfuzz. This file needs no other, and no network.</footer>
        {script && <script type="module" dangerouslySetInnerHTML={{ __html: script }} />}
      </body>
    </html>,
  )}\n`;
}
