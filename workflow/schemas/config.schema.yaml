$schema: https://json-schema.org/draft/2020-12/schema
description: The workflow's config. config/README.md explains each key.
type: object
additionalProperties: false
required: [format, experiments]
properties:
  format: { const: 1, description: this version of losam reads configs of format 1 }
  name:
    default: custom
    allOf:
      - $ref: "#/$defs/name"
      - { not: { const: published }, description: results/published is written by `make publish` alone }
  seeds: { type: integer, minimum: 1, maximum: 100000, description: seeds, default: 30 }
  batch: { type: integer, minimum: 1, default: 30 }
  time_limit: { type: number, exclusiveMinimum: 0, maximum: 1000000, default: 1800 }
  cutoff: { type: number, exclusiveMinimum: 0, exclusiveMaximum: 1, default: 0.05 }
  edges: { type: string, default: cam }
  scores: { type: string }
  join: { type: string }
  update: { type: string }
  refit: { $ref: "#/$defs/strings" }
  keep_anyway: { $ref: "#/$defs/strings" }
  requested: { $ref: "#/$defs/strings" }
  theorems:
    type: object
    additionalProperties: false
    required: [seeds]
    properties: { seeds: { $ref: "#/properties/seeds" } }
  simulators:
    type: object
    propertyNames: { $ref: "#/$defs/name" }
    additionalProperties:
      type: object
      additionalProperties: false
      required: [function]
      properties:
        function: { $ref: "#/properties/methods/additionalProperties/properties/function" }
        settings:
          type: object
          propertyNames: { pattern: '^[A-Za-z]\w*(?![\s\S])', description: a setting's name is a Python name }
          additionalProperties: { type: [string, number, boolean] }
        sources: { $ref: "#/$defs/strings" }
        label: { type: string }
  methods:
    type: object
    default: {}
    propertyNames: { $ref: "#/$defs/name" }
    additionalProperties:
      type: object
      additionalProperties: false
      properties:
        method: { type: string }
        order: { type: string }
        function:
          type: string
          pattern: '^.+:\w+$'
          description: a function is written file.py:name or package.module:name
        command: { type: array, minItems: 1, items: { type: [string, number] } }
        params: { type: object }
        sweep:
          type: object
          minProperties: 1
          additionalProperties: { type: array, minItems: 1, items: { type: [string, number, boolean] } }
        sources: { $ref: "#/$defs/strings" }
        edges: { $ref: "#/properties/edges" }
        cutoff: { $ref: "#/properties/cutoff" }
        time_limit: { $ref: "#/properties/time_limit" }
        label: { type: string }
        experiments: { $ref: "#/$defs/strings" }
  datasets:
    type: object
    default: {}
    propertyNames: { $ref: "#/$defs/name" }
    additionalProperties:
      type: object
      additionalProperties: false
      required: [table, truth]
      properties:
        table: { type: string }
        truth: { type: string }
        n: { type: integer, minimum: 20 }
        label: { type: string }
  experiments:
    type: object
    minProperties: 1
    propertyNames: { $ref: "#/$defs/name" }
    additionalProperties:
      type: object
      additionalProperties: false
      required: [methods]
      properties:
        title: { type: string }
        seeds: { $ref: "#/properties/seeds" }
        on_request: { type: boolean }
        first_seed: { type: integer, minimum: 0, maximum: 1000000000 }
        methods: { type: array, minItems: 1, items: { type: string } }
        include: { $ref: "#/$defs/strings" }
        data:
          if: { type: array }
          then: { minItems: 1, items: { $ref: "#/$defs/grid" } }
          else: { $ref: "#/$defs/grid" }
        figures:
          type: object
          propertyNames: { $ref: "#/$defs/name" }
          additionalProperties:
            type: object
            additionalProperties: false
            required: [kind]
            properties:
              kind: { enum: [curves, boxes, table, runtime, lead, tradeoff, decided, directions, pairs, differences, paired] }
              x: { $ref: "#/$defs/setting" }
              by: { $ref: "#/$defs/setting" }
              where: { $ref: "#/$defs/selection" }
              methods: { type: array, minItems: 1, items: { type: string } }
              statistic: { enum: [median, mean] }
              metrics: { type: array, minItems: 1, uniqueItems: true, items: { enum: [a_top, f1, shd, shd_once, precision, recall, sid] } }
              margin: { type: number, minimum: 0 }
              wide: { type: boolean }
              caption: { type: string }
              paper: { type: string }
              claims: { type: array, items: { type: integer, minimum: 1, maximum: 10 } }
$defs:
  name:
    type: string
    pattern: '^[A-Za-z][A-Za-z0-9_-]{0,63}(?![\s\S])'
    description: a name is a letter and then up to 63 letters, digits, hyphens or underscores
  strings: { type: array, items: { type: string } }
  setting: { enum: [dataset, source, d, n, density, linear, noise, mechanism, graph, violation, kind, digits, standardise] }
  selection: { $ref: "#/$defs/grid" }
  # Each setting is one value or a list of them. Bounds apply to numbers, and `items` to lists.
  grid:
    type: object
    additionalProperties: false
    properties:
      source: { type: [string, array], minItems: 1, items: { type: string } }
      d: { type: [integer, array], minimum: 2, minItems: 1, items: { type: integer, minimum: 2 } }
      n: { type: [integer, array], minimum: 20, minItems: 1, items: { type: integer, minimum: 20 } }
      digits: { type: [integer, array], minimum: 1, minItems: 1, items: { type: integer, minimum: 1 } }
      standardise: { type: [boolean, array], minItems: 1, items: { type: boolean } }
      density: { type: [number, array], minimum: 0.01, minItems: 1, items: { type: number, minimum: 0.01 } }
      linear:
        { type: [number, array], minimum: 0, maximum: 1, minItems: 1, items: { type: number, minimum: 0, maximum: 1 } }
      # The sources' registry has the values of these.
      noise: &words { type: [string, array], minItems: 1, items: { type: string } }
      mechanism: *words
      graph: *words
      violation: *words
      kind: *words
