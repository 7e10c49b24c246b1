// What a page is of.

import { DATA, element } from "./dom.js";

export const DATA_NAME = DATA.files.length
  ? DATA.files[0] + (DATA.files.length > 1 ? ` and ${DATA.files.length - 1} more` : "")
  : "Simulated data";

export function startPage(model) {
  const page = document.getElementById("page");
  document.title = `${DATA.title}: Edgewise`;
  page.replaceChildren(
    element("h1", {}, `${DATA_NAME}${model ? `, under the model ${model}` : ""}`),
  );
  return page;
}
