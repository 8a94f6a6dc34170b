// Starts the page on the core that `substfig edit` serves.

import { App } from "./app.js";
import { Failure } from "./messages.js";

/** @param {object} request */
async function post(request) {
  const headers = { "content-type": "application/json" };
  const response = await fetch("ask", { method: "POST", headers, body: JSON.stringify(request) });
  if (!response.ok) {
    throw new Error(await response.text());
  }
  return response;
}

/** @param {Response} response */
async function answerOf(response) {
  const answer = await response.json();
  if (answer.errors) {
    throw new Failure(answer.errors);
  }
  return answer;
}

new App({
  ask: async (question) => answerOf(await post(question)),
  file: async (of, format) => {
    const response = await post({ ask: "file", of, format });
    const name = response.headers.get("file-name");
    return name ? new File([await response.blob()], decodeURIComponent(name)) : answerOf(response);
  },
}).start();
