# `npm run codegen` writes the schema file with `edgeway sdl`, then generates the example's typed client from it.
schema: examples/support-desk/schema.graphql
documents: examples/support-desk/operations.graphql
emitLegacyCommonJSImports: false
generates:
  examples/support-desk/generated/:
    preset: client
    presetConfig:
      fragmentMasking: false
    config:
      # Each operation is a typed string, so the client needs nothing but fetch.
      documentMode: string
      useTypeImports: true
      enumsAsTypes: true
      strictScalars: true
      scalars:
        BigInt: { input: string | number, output: string }
        UInt: number
        Decimal: { input: string | number, output: string }
        Date: string
        DateTime: string
        JSON: unknown
