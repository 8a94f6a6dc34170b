// Starts the editor's page on a core in a worker, with the spec beside it.

import { App } from "../editor/app.js";
import { byId } from "../editor/dom.js";
import { toast } from "../editor/messages.js";
import { WorkerCore } from "./core.js";
import { fromFragment, holdsWork } from "./link.js";
import { Pane } from "./pane.js";
import { Project } from "./project.js";
import { failure } from "./runner.js";
import { resume } from "./storage.js";

const WELCOME = `# Change a rule here, or drag a state.
# Bare rules will do too: a->ab, b->a
substitutions:
  trib: a->ab, b->ac, c->a

figures:
  tribonacci:
    automaton: trib
    show: [rules]
  levels:
    tree: trib
    depth: 3
`;

byId("unserved").remove();

/** @type {Project} */
const project = new Project(
  () => app.catchUp(),
  () => {
    // The worker remembers the last good pictures too.
    core.runner.restart();
    app.clear();
  },
);
/** @type {WorkerCore} */
const core = new WorkerCore(project, () => pane.render());
const app = new App(core);
const pane = new Pane(app, core);

/** Gives whether the address held work that could be opened. */
async function followLink() {
  const fragment = location.hash;
  if (!holdsWork(fragment)) {
    return false;
  }
  // Else a reload would bring the link's text back over what was typed since.
  history.replaceState(null, "", location.pathname + location.search);
  try {
    project.open({ work: await fromFragment(fragment), entry: null });
    return true;
  } catch {
    toast(failure("this link is damaged or too large", "it may have been cut short; ask for it again").messages);
    return false;
  }
}

addEventListener("hashchange", followLink);
if (!(await followLink())) {
  project.open(resume() ?? { work: { text: WELCOME, files: new Map() }, entry: null });
}
app.start();
// If the core cannot be loaded, the overview says so.
core.run({ ask: "schema" }).then(
  ({ json }) => (project.text.schema = json),
  () => {},
);
