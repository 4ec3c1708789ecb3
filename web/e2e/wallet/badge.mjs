// Verifies an Open Badge with the Digital Credentials Consortium's library, which the Learner Credential Wallet uses.
import { loopbackFetch } from './net.mjs'

const SCHEMAS = 'https://purl.imsglobal.org/spec/ob/v3p0/schema/'
let schema

// The library asks for the schema, which is answered here, and for did:web over https, which loopback serves over http.
globalThis.fetch = async (input, init) => {
  const url = String(input.url ?? input)
  if (url.startsWith(SCHEMAS)) return schema ? Response.json(schema) : new Response(null, { status: 404 })
  return url.startsWith('https://127.0.0.1') ? loopbackFetch(url.replace('https:', 'http:')) : loopbackFetch(input, init)
}

const { verifyCredential } = await import('@digitalcredentials/verifier-core')

export async function verifyBadge(input) {
  schema = input.schema
  const result = await verifyCredential({ credential: input.badge, knownDIDRegistries: [] })
  if (result.errors) throw new Error(JSON.stringify(result.errors))
  const checked = result.additionalInformation?.[0]?.results?.[0]?.result
  return {
    steps: Object.fromEntries(result.log.map((step) => [step.id, step.valid === true])),
    schemaValid: checked?.valid === true,
    details: JSON.stringify([result.log, checked]),
  }
}
