// Checks a request against GitHub's own description of its API.
import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import addFormats from 'ajv-formats';
import { API_DESCRIPTION } from '../../scripts/setup/api-description.mjs';

interface Parameter {
  $ref?: string;
  name: string;
  in: string;
  schema: object;
}

interface Operation {
  parameters?: Parameter[];
  requestBody?: { content: Record<string, { schema: { properties: object } }> };
}

let description: {
  paths: Record<string, Record<string, Operation>>;
  components: { parameters: Record<string, Parameter> };
};
const bodies = addFormats(new Ajv({ strict: false }));
const queries = addFormats(new Ajv({ strict: false, coerceTypes: true }));

function operationFor(method: string, path: string) {
  description ??= JSON.parse(readFileSync(API_DESCRIPTION, 'utf8'));
  const fits = (template: string) =>
    new RegExp(`^${template.replace(/\{[^}]*\}/g, '[^/]+')}$`).test(path);
  const templates = Object.keys(description.paths).filter(fits);
  return templates.map((template) => description.paths[template][method]).find(Boolean);
}

function queryFaults({ parameters = [] }: Operation, query: URLSearchParams) {
  const resolved = parameters.map(
    (item) => description.components.parameters[item.$ref?.split('/').at(-1) ?? ''] ?? item,
  );
  return [...query].flatMap(([name, value]) => {
    const parameter = resolved.find((item) => item.in === 'query' && item.name === name);
    if (!parameter) return [`there is no parameter ${name}`];
    return queries.validate(parameter.schema, value) ? [] : [`${name} ${queries.errorsText()}`];
  });
}

function bodyFaults({ requestBody }: Operation, body: object) {
  const schema = requestBody?.content['application/json'].schema;
  const unknown = Object.keys(body).filter((name) => !(name in (schema?.properties ?? {})));
  if (unknown.length > 0) return [`there is no field ${unknown.join()}`];
  return !schema || bodies.validate(schema, body) ? [] : [bodies.errorsText()];
}

export function requestFaults(method: string, url: URL, body: object) {
  const path = url.pathname.replace('/api/v3', '');
  if (path === '/api/graphql') return [];
  const operation = operationFor(method.toLowerCase(), path);
  const faults = operation
    ? [...queryFaults(operation, url.searchParams), ...bodyFaults(operation, body)]
    : ['there is no such operation'];
  return faults.map((fault) => `${method} ${path}: ${fault}`);
}
