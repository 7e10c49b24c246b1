// The order of the page of a run.

import { chooser, clear, counted, DATA, element, fold, format, methodsSection } from "./dom.js";
import { explorer } from "./explorer.js";
import { setOrigin } from "./figure.js";
import { DATA_NAME, startPage } from "./heading.js";
import { metricTable } from "./metrics.js";
import { overview } from "./overview.js";
import { sections } from "./sections.js";
import { axisName, sweepSection } from "./sweep.js";
import { plainTable } from "./table.js";
import { viewOf } from "./views.js";

function resultOf(detail) {
  return DATA.results.find((one) => one.point === detail.point && one.method === detail.method);
}

function titleOf(detail) {
  return [
    detail.method,
    ...DATA.axes
      .filter((one) => one.free)
      .map((one) => `${axisName(one)} ${format(resultOf(detail).parameters[one.path])}`),
  ].join(", ");
}

function sizeOf({ targets, sources, study, setting }) {
  const nodes = sources.length
    ? `${sources.length} sources and ${targets.length} targets`
    : counted(targets.length - setting.inputs.length, "node");
  return [
    nodes,
    setting.inputs.length && counted(setting.inputs.length, "input"),
    study?.subjects.length > 1 && counted(study.subjects.length, "subject"),
    `${counted(setting.rows, setting.events ? "event" : "row")} in ${setting.series} series`,
  ]
    .filter(Boolean)
    .join(", ");
}

function warnings(parent) {
  if (DATA.warnings.length)
    fold(
      parent,
      counted(DATA.warnings.length, "warning"),
      (body) =>
        body.append(...DATA.warnings.map((text) => element("p", { class: "warning" }, text))),
      DATA.points === 1 || !DATA.results.length,
    );
}

function showDetail(parent, size, detail) {
  const result = resultOf(detail);
  const view = viewOf(detail, result.verdict === "trusted");
  clear(parent);
  size.textContent = `${sizeOf(detail)}. The run is in ${DATA.title}.`;
  setOrigin(
    parent,
    titleOf(detail),
    `${DATA_NAME}; model ${detail.setting.model}; method ${titleOf(detail)}; verdict: ${result.verdict.replace("_", " ")}.`,
  );
  overview(parent, detail, view, result);
  if (DATA.points === 1) warnings(parent);
  explorer(parent, view);
  sections(parent, detail, view, result);
}

function showPage() {
  const models = [...new Set(DATA.details.map((detail) => detail.setting.model))].join(" or ");
  const page = startPage(models);
  setOrigin(page, "", `${DATA_NAME}; model ${models}.`);
  if (DATA.points > 1 || !DATA.results.length) {
    page.append(...DATA.verdict_counts.map((counts) => element("p", {}, counts)));
    warnings(page);
  }
  if (DATA.points > 1 && DATA.results.length) {
    sweepSection(page);
    page.append(element("h2", {}, "Some points in detail"));
  }
  if (DATA.details.length) {
    const [body, size] = [element("div", { id: "detail" }), element("span", { class: "note" })];
    page.append(
      element(
        "p",
        { class: "controls" },
        chooser("Method", DATA.details.map(titleOf), DATA.details.length - 1, (n) =>
          showDetail(body, size, DATA.details[n]),
        ),
        size,
      ),
      body,
    );
    showDetail(body, size, DATA.details.at(-1));
  }
  methodsSection(page);
  if (DATA.failures.length) {
    const rows = DATA.failures.map((one) => [
      one.point,
      one.method,
      one.chain,
      one.status,
      one.message,
    ]);
    fold(
      page,
      "Chains left out",
      (body) =>
        body.append(
          plainTable(
            "failures",
            "Chains left out",
            ["point", "method", "chain", "status", "cause"],
            rows,
          ),
        ),
      true,
    );
  }
  if (DATA.points === 1 && DATA.results.length)
    fold(page, "All metrics", (body) => body.append(metricTable()));
}

showPage();
