// Gives the worker one job at a time. The worker holds nothing that the page lacks, so it can be ended at any moment.

import { Failure } from "../editor/messages.js";

/** @import { Files, Order, Reply, Report, Request } from "./types.js" */

/**
 * @typedef {object} Job
 * @property {Request} request
 * @property {() => {files: Files, revision: number}} inputs It is called when the job starts.
 * @property {(reply: Reply & {revision: number}) => void} resolve
 * @property {(failure: Failure) => void} reject
 */

/**
 * @param {string} message
 * @param {string} hint
 */
export function failure(message, hint) {
  return new Failure([{ message, hint, place: null, isNote: false }]);
}

async function compile() {
  const response = await fetch(new URL("core.wasm", import.meta.url));
  if (!response.ok) {
    throw new Error(`core.wasm gives status ${response.status}`);
  }
  // Not every host knows the media type that streaming needs.
  return response.headers.get("content-type") === "application/wasm"
    ? WebAssembly.compileStreaming(response)
    : WebAssembly.compile(await response.arrayBuffer());
}

export class Runner {
  /** @type {(Job & {revision: number, since: number, progress: [number, number] | null}) | null} */
  running = null;

  /** @type {Job[]} */
  #waiting = [];
  /** @type {Worker | null} It starts while the module loads. */
  #worker = this.#newWorker();
  /** @type {Files} Those that the worker has. */
  #files = new Map();
  /** @type {bigint[]} */
  #traps = [];
  /** @type {WebAssembly.Module | Failure | null} */
  #module = null;

  constructor() {
    const unloaded = (/** @type {unknown} */ error) =>
      failure(`the playground could not be loaded: ${error}`, "check the connection, and reload the page");
    compile()
      .catch(unloaded)
      .then((module) => {
        this.#module = module;
        this.#next();
      });
  }

  get isLoading() {
    return this.#module === null;
  }

  /**
   * @param {Request} request
   * @param {Job["inputs"]} inputs
   * @returns {Promise<Reply & {revision: number}>} With the revision of the inputs that it is about.
   */
  run(request, inputs) {
    return new Promise((resolve, reject) => {
      this.#waiting.push({ request, inputs, resolve, reject });
      this.#next();
    });
  }

  /** Starts the running job again, on a new worker and the newest inputs. */
  restart() {
    const job = this.#end();
    this.#waiting.unshift(...(job ? [job] : []));
    this.#next();
  }

  /** @param {Failure} reason For the running job and all that wait. */
  stop(reason) {
    [this.#end(), ...this.#waiting.splice(0)].forEach((job) => job?.reject(reason));
  }

  #end() {
    const job = this.running;
    this.#worker?.terminate();
    [this.#worker, this.running, this.#files] = [null, null, new Map()];
    return job;
  }

  #newWorker() {
    const worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
    const take = (/** @type {Report} */ report) => worker === this.#worker && this.#take(report);
    worker.addEventListener("message", ({ data }) => take(data));
    worker.addEventListener("error", ({ message }) => take({ trap: message ?? "worker.js could not be loaded" }));
    return worker;
  }

  #next() {
    const module = this.#module;
    if (module instanceof Failure) {
      return this.stop(module);
    }
    const job = module && !this.running && this.#waiting.shift();
    if (!job) {
      return;
    }
    const { files, revision } = job.inputs();
    const paths = [...new Set([...files.keys(), ...this.#files.keys()])];
    const changed = paths.filter((path) => files.get(path) !== this.#files.get(path));
    /** @type {Order} */
    const order = {
      module,
      traps: this.#traps,
      changes: changed.map((path) => [path, files.get(path)]),
      request: job.request,
    };
    this.running = { ...job, revision, since: performance.now(), progress: null };
    this.#files = new Map(files);
    (this.#worker ??= this.#newWorker()).postMessage(order);
  }

  /** @param {Report} report */
  #take(report) {
    const job = this.running;
    if ("trap" in report && report.guardedCall !== undefined) {
      this.#traps.push(report.guardedCall);
      this.restart();
    } else if ("trap" in report) {
      const { request } = job ?? {};
      const subject = request && "of" in request ? `\`${request.of.figure}\`` : "this spec";
      this.#end()?.reject(
        failure(
          `the playground crashed on ${subject}, and has been started again (${report.trap})`,
          "your text is kept. A browser has less memory than the command, so draw less; or else please report this",
        ),
      );
      this.#next();
    } else if (job && "progress" in report) {
      job.progress = report.progress;
    } else if (job && "reply" in report) {
      report.reply.written.forEach((bytes, path) => this.#files.set(path, bytes));
      this.running = null;
      job.resolve({ ...report.reply, revision: job.revision });
      // Whoever waits for the reply first takes over what it has written.
      queueMicrotask(() => this.#next());
    }
  }
}
