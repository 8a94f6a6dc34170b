// The editor's `Core`, on the worker. The page's own text is the spec, and its history is the one to undo in.

import { Failure } from "../editor/messages.js";
import { SPEC } from "./project.js";
import { Runner, failure } from "./runner.js";

/** @import { Answers, Message, Overview, Question, Showing } from "../editor/types.js" */
/** @import { Project } from "./project.js" */
/** @import { Files, Request } from "./types.js" */

/** In milliseconds: how long a drawing of an older text may go on. A new worker must lay every figure out again. */
const PATIENCE = 1000;

/** @type {Message} */
const UNSAVED = {
  message: "this browser does not keep your work: it is too large, or storage is turned off",
  hint: "download a zip before you leave; it holds the spec and its files",
  place: null,
  isNote: false,
};

/** @type {Message} */
const INVITATION = {
  message: "there is nothing to draw yet",
  hint: "type rules such as `a->ab, b->a`, drop a file here, or open an example",
  place: null,
  isNote: true,
};

/** @param {Request} request */
const isDrawing = ({ ask }) => ask === "overview" || ask === "view";

/**
 * The hints of the core are worded for the command.
 * @param {Message[] | undefined} messages
 */
function explainFlags(messages) {
  for (const message of messages?.filter(({ hint }) => / --[a-z]/.test(hint)) ?? []) {
    message.hint += ". Such flags need the installed command";
  }
}

export class WorkerCore {
  runner = new Runner();
  /** @type {Overview} The newest that the core has given. */
  newest = {
    revision: -1,
    file: SPEC,
    figures: [],
    faults: [],
    remarks: [],
    offer: null,
    canUndo: false,
    canRedo: false,
    themes: [],
  };
  /** @type {Map<string, {revision: number, faults: Message[], warnings: Message[]}>} From each figure's last view. */
  figures = new Map();
  /** @type {{revision: number, reason: Failure} | null} Nothing is drawn while the project has that revision. */
  #halt = null;
  /** @type {{revision: number, done: Promise<void>} | null} */
  #reading = null;

  /**
   * @param {Project} project
   * @param {() => void} onAnswer It is called when `newest` or `figures` has changed.
   */
  constructor(project, onAnswer) {
    this.project = project;
    this.onAnswer = onAnswer;
  }

  get isHalted() {
    return this.#halt?.revision === this.project.revision;
  }

  /** Starts a long drawing again if its text has changed. */
  dropStaleWork() {
    const job = this.runner.running;
    const isStale = job && isDrawing(job.request) && job.revision < this.project.revision;
    if (isStale && performance.now() - job.since > PATIENCE) {
      this.runner.restart();
    }
  }

  stop() {
    const request = this.runner.running?.request;
    if (request && !isDrawing(request)) {
      return this.runner.stop(failure("that was stopped", "nothing has changed"));
    }
    const reason = failure("drawing was stopped, so the figures are not up to date", "change the spec, or draw again");
    this.#halt = { revision: this.project.revision, reason };
    this.runner.stop(reason);
  }

  /**
   * @param {Request} request
   * @param {Files} [files] In place of the project's.
   */
  async run(request, files) {
    if (this.#halt && this.isHalted && isDrawing(request)) {
      throw this.#halt.reason;
    }
    const inputs = () => ({ files: files ?? this.project.inputs, revision: this.project.revision });
    const reply = await this.runner.run(request, inputs);
    if (reply.written.size > 0) {
      if (reply.revision !== this.project.revision) {
        throw failure("nothing was written: the spec has changed meanwhile", "try again");
      }
      this.project.write(reply.written);
    }
    ["errors", "faults", "remarks", "warnings"].forEach((key) => explainFlags(reply.json?.[key]));
    if (reply.json?.errors) {
      throw new Failure(reply.json.errors);
    }
    return reply;
  }

  async #read() {
    const asked = this.project.revision;
    try {
      const { json, revision } = await this.run({ ask: "overview" });
      const isBlank = this.project.text.value.trim() === "";
      this.newest = { ...json, revision, ...(isBlank ? { figures: [], faults: [], remarks: [INVITATION] } : {}) };
    } catch (error) {
      // A spec that cannot be read to its end would fail again for each figure.
      const reason = /** @type {Failure} */ (error);
      this.#halt = { revision: asked, reason };
      this.newest = { ...this.newest, revision: asked, faults: reason.messages, offer: null };
    }
    this.onAnswer();
  }

  /** @returns {Promise<Overview>} */
  async #overview() {
    const { project } = this;
    if (this.#reading?.revision !== project.revision) {
      this.#reading = { revision: project.revision, done: this.#read() };
    }
    await this.#reading.done;
    const remarks = [...(project.isKept ? [] : [UNSAVED]), ...this.newest.remarks];
    return { ...this.newest, ...project.text.history, remarks, offer: null, isUnsaved: !project.isKept };
  }

  /** @param {Question & {ask: "view"}} question */
  async #view(question) {
    const note = (/** @type {{faults: Message[], warnings: Message[]}} */ { faults, warnings }) => {
      this.figures.set(question.of.figure, { revision, faults, warnings });
      this.onAnswer();
    };
    const revision = this.project.revision;
    try {
      const { json } = await this.run(question);
      note(json);
      return json;
    } catch (error) {
      note({ faults: /** @type {Failure} */ (error).messages, warnings: [] });
      throw error;
    }
  }

  /**
   * @template {Question} Q
   * @param {Q} question
   * @returns {Promise<Answers[Q["ask"]]>}
   */
  ask(question) {
    return this.#answer(question);
  }

  /**
   * @param {Question} question
   * @returns {Promise<any>}
   */
  async #answer(question) {
    switch (question.ask) {
      case "view":
        return this.#view(question);
      case "preview":
        return (await this.run(question)).json;
      case "apply":
      case "start":
        await this.run(question);
        break;
      case "undo":
      case "redo":
        this.project.text.travel(question.ask);
    }
    return this.#overview();
  }

  /**
   * @param {Showing} of
   * @param {string} format
   */
  async file(of, format) {
    const [[name, bytes] = ["", ""]] = (await this.run({ ask: "file", of, format })).files;
    return new File([bytes], name);
  }
}
