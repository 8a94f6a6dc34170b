// Completes keys and values from the spec's JSON Schema, and names from the spec itself.

import { Yaml } from "./yaml.js";

/** @import { Completion, CompletionResult } from "@codemirror/autocomplete" */
/** @import { Step } from "./yaml.js" */

/**
 * The part of JSON Schema that ours uses.
 * @typedef {object} Schema
 * @property {string} [$ref]
 * @property {Record<string, Schema>} [$defs]
 * @property {Schema[]} [anyOf]
 * @property {Schema[]} [allOf]
 * @property {Record<string, Schema>} [properties]
 * @property {Schema | boolean} [additionalProperties]
 * @property {string[]} [required]
 * @property {Schema} [items]
 * @property {unknown[]} [enum]
 * @property {string[]} [examples]
 * @property {string} [description]
 */

/** The sections whose names can stand where the schema has this reference. */
const NAMED = new Map([
  ["#/$defs/automaton", ["substitutions", "automata"]],
  ["#/$defs/tiled", ["blocks", "inflations"]],
]);

/**
 * A schema, and all that it refers to or chooses among.
 * @param {Schema} root
 * @param {Schema} schema
 * @returns {Schema[]}
 */
function alternatives(root, schema) {
  const target = root.$defs?.[schema.$ref?.replace("#/$defs/", "") ?? ""];
  const inner = [target ?? [], schema.anyOf ?? [], schema.allOf ?? []].flat();
  return [schema, ...inner.flatMap((own) => alternatives(root, own))];
}

/**
 * Those that a mapping with these keys has chosen, by their required key; or all, if it has chosen none yet.
 * @param {Schema[]} schemas
 * @param {string[]} keys
 */
function chosen(schemas, keys) {
  const known = (/** @type {Schema} */ schema) =>
    keys.filter((key) => Object.hasOwn(schema.properties ?? {}, key)).length;
  const best = Math.max(...schemas.map(known));
  const fitting = schemas.filter((schema) => known(schema) === best);
  const complete = fitting.filter((schema) => schema.required?.some((key) => keys.includes(key)));
  return complete.length > 0 ? complete : fitting;
}

/**
 * @param {Schema} root
 * @param {Step[]} steps
 */
function schemasAt(root, steps) {
  // Bare rules can also be a whole file, but their letters are the author's to choose.
  let schemas = alternatives(root, { $ref: "#/$defs/spec" });
  for (const step of steps) {
    const inner = step
      ? chosen(schemas, [step.key, ...step.siblings]).map(({ properties = {}, additionalProperties }) =>
          Object.hasOwn(properties, step.key) ? properties[step.key] : additionalProperties,
        )
      : schemas.map((schema) => schema.items);
    schemas = [...new Set(inner.flatMap((schema) => (typeof schema === "object" ? alternatives(root, schema) : [])))];
  }
  return schemas;
}

/**
 * @param {Schema[]} schemas
 * @param {string[]} present
 * @param {string} ending
 * @returns {Completion[]}
 */
function keys(schemas, present, ending) {
  return chosen(schemas, present).flatMap(({ properties = {}, required = [] }) => {
    // An option is offered only once the key that it belongs to is there.
    const missing = required.filter((key) => !present.includes(key));
    const offered = missing.length > 0 ? missing : Object.keys(properties).filter((key) => !present.includes(key));
    return offered.map((label) => ({ label, apply: label + ending, detail: properties[label]?.description }));
  });
}

/**
 * @param {Schema[]} schemas
 * @param {Yaml} yaml
 * @returns {Completion[]}
 */
function values(schemas, yaml) {
  const labels = schemas.flatMap((schema) => [
    ...(NAMED.get(schema.$ref ?? "") ?? []).flatMap((section) => yaml.namesUnder(section)),
    ...(schema.enum?.includes("yes") ? ["true", "false"] : (schema.enum ?? [])).map(String),
    ...(schema.examples ?? []),
  ]);
  return labels.map((label) => ({ label }));
}

/**
 * @param {Schema} root
 * @param {string} text
 * @param {number} cursor
 * @param {boolean} isAskedFor Else it offers nothing before the first letter.
 * @returns {CompletionResult | null}
 */
export function completions(root, text, cursor, isAskedFor) {
  const line = text.slice(text.lastIndexOf("\n", cursor - 1) + 1, cursor);
  const word = line.match(/[\w-]*$/)?.[0] ?? "";
  const [from, rest] = [cursor - word.length, text.slice(cursor).replace(/^[\w-]*/, "")];
  // One letter at the margin is likelier to start a rule than a key.
  if (!isAskedFor && (word === "" || line.length === 1)) {
    return null;
  }
  // A whole entry in place of the word gives the parser something to hold.
  const hasColon = rest.startsWith(":");
  const startsEntry = /^\s*(- +)*$/.test(line.slice(0, line.length - word.length));
  /** @type {(stand: string) => Completion[]} */
  const optionsFor = (stand) => {
    const yaml = new Yaml(text.slice(0, from) + stand + rest);
    const { steps = [], isKey = false } = yaml.locate(from) ?? {};
    return isKey
      ? keys(schemasAt(root, steps.slice(0, -1)), steps.at(-1)?.siblings ?? [], hasColon ? "" : ": ")
      : values(schemasAt(root, steps), yaml);
  };
  const found = ["x", ...(startsEntry && !hasColon ? ["x: x"] : [])].flatMap(optionsFor);
  const options = [...new Map(found.toReversed().map((option) => [option.label, option])).values()].reverse();
  // Enter after a whole value must start a new line.
  const isWhole = options.some(({ label, apply }) => label === word && !apply);
  const isStarted = isAskedFor || options.some(({ label }) => label.startsWith(word));
  return options.length === 0 || (isWhole && !isAskedFor) || !isStarted ? null : { from, options };
}
