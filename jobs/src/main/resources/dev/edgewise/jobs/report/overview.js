// The top of the page: how far the result can be believed, what it is, and what to do next.

import { bullets, counted, DATA, element, known } from "./dom.js";
import { claimOf, isSparse } from "./edges.js";
import { edgeName } from "./selection.js";

function gridSentence(detail) {
  const named = detail.outages
    .filter((line) => line.prob_failed > 0.05)
    .slice(0, 4)
    .map((line) => `${line.source} to ${line.target} (${line.prob_failed.toFixed(2)})`);
  const suspect = named.length
    ? `The likeliest to have failed, with the probability: ${named.join("; ")}.`
    : "No line is suspected.";
  return `A grid of ${detail.targets.length} buses and ${detail.outages.length} lines. ${suspect}`;
}

function truthSentence(detail) {
  const [claim, { tally }] = [claimOf(detail), detail.setting];
  if (!tally) return "";
  if (!claim) return `The truth has ${counted(tally.real, "edge")}.`;
  return `Against the ${counted(tally.real, "true edge")}, the ${claim.name} ones are ${counted(claim.hits, "hit")} and ${claim.count - claim.hits} false, with ${tally.real - claim.hits} missed.`;
}

function networkSentences(detail, view, result) {
  const found = view.edges.filter((edge) => edge.found);
  const strongest = found.reduce(
    (best, edge) => (Math.abs(edge.estimate) > Math.abs(best.estimate) ? edge : best),
    found[0],
  );
  const least = known(result.discovery_threshold)
    ? `, each with a probability of at least ${Math.min(0.999, Math.floor(1000 * result.discovery_threshold) / 1000)}`
    : "";
  const unclaimed = isSparse(detail)
    ? "No edge is found by the model\u2019s own probabilities."
    : "This method claims no edge, and the picture has its largest weights.";
  const claim = strongest
    ? `${counted(result.discoveries, "edge")} found at a false discovery rate of 5%${least}. The strongest is ${edgeName(view, strongest)}.`
    : unclaimed;
  const links =
    detail.directed && result.likely_links > 0
      ? ` A link is a pair of nodes, joined either way or both; ${counted(result.likely_edges, "edge")} in them ${result.likely_edges === 1 ? "is" : "are"} likely.`
      : "";
  const likely =
    result.likely_sentence && `Allowing for a wrong model: ${result.likely_sentence}${links}`;
  const drivers = detail.setting.drivers.length
    ? `The fit has ${counted(detail.setting.drivers.length, "hidden driver")}.`
    : "";
  return [...(strongest ? [claim, likely] : [likely, claim]), drivers, truthSentence(detail)]
    .filter(Boolean)
    .join(" ");
}

function nextSteps(detail, result) {
  const exported = DATA.points === 1 && DATA.results.at(-1) === result;
  const table = exported
    ? "edges.csv"
    : `the Parquet table edges, where method is ${result.method}`;
  if (detail.outages.length) {
    if (result.verdict !== "trusted")
      return ["Check the units, the bus names and the constants, and run it again."];
    const suspects = detail.outages.some((one) => one.in_credible_set);
    return [
      suspects
        ? "Inspect the lines in red, the likeliest first."
        : "No line calls for inspection, but the dotted ones could not be judged.",
      "outages.csv has every line\u2019s probability. More sensors near the suspects would tell them apart.",
    ];
  }
  if (detail.bipartite)
    return [
      "Use each target\u2019s weighted degree, under \u201cThe network as a whole\u201d, and not the single weights.",
    ];
  const calibrated = DATA.results.some((one) => one.method === "calibrated")
    ? "For probabilities, choose the method calibrated above."
    : "For probabilities, run it again with --method calibrated.";
  return {
    trusted: [
      `Quote the found edges, each with its interval, from ${table}.`,
      "A weak edge may still be missing. Longer or more varied recordings would show it.",
    ],
    ranking_only: [
      known(result.likely_links)
        ? `Quote confidence and link_confidence, and not the intervals or prob_edge, from ${table}. From ${DATA.likely_from} an edge or a link is likely.`
        : `Rank the edges by their score, below or in ${table}, and test the top ones by other means. Do not quote the intervals.`,
      isSparse(detail)
        ? "Each reason names a check that failed. Mend what it points to, and run it again."
        : calibrated,
    ],
    no_evidence: [
      "Do not use these edges. Record for longer, more often, or while the system is disturbed.",
      ...(DATA.files.length ? ["See how the file was read, with the command check."] : []),
    ],
  }[result.verdict];
}

export function overview(parent, detail, view, result) {
  const answer = (question, kind, ...parts) =>
    element("section", { class: kind }, element("h2", {}, question), ...parts);
  const reasons = element(
    "div",
    {
      class: "reasons",
      tabindex: result.reasons.length > 1 && 0,
      role: "region",
      "aria-label": "Reasons",
    },
    bullets(result.reasons),
  );
  parent.append(
    element(
      "div",
      { id: "overview" },
      answer(
        "How far can I believe it?",
        `verdict ${result.verdict}`,
        element("p", {}, element("b", {}, DATA.verdicts[result.verdict])),
        reasons,
      ),
      element(
        "div",
        {},
        answer(
          "What is the network?",
          "answer",
          element(
            "p",
            {},
            detail.outages.length ? gridSentence(detail) : networkSentences(detail, view, result),
          ),
        ),
        answer("What should I do next?", "answer", bullets(nextSteps(detail, result))),
      ),
    ),
  );
}
