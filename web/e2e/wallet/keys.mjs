// Finds an issuer's public keys: did:web, did:key, did:jwk or /.well-known/jwt-vc-issuer.
import { base64url, createLocalJWKSet, importJWK } from 'jose'
import { getJson } from './net.mjs'

export const didJwk = (jwk) => `did:jwk:${base64url.encode(JSON.stringify(jwk))}`

export const multikeyLibrary = (isEd25519) =>
  isEd25519 ? import('@digitalbazaar/ed25519-multikey') : import('@digitalbazaar/ecdsa-multikey')

const oneKeyDocument = (did, fragment, key) => ({
  '@context': ['https://www.w3.org/ns/did/v1'],
  id: did,
  verificationMethod: [{ id: `${did}#${fragment}`, controller: did, ...key }],
  assertionMethod: [`${did}#${fragment}`],
})

export async function resolveDid(did) {
  const [, method, id, ...path] = did.split(':')
  if (method === 'key') return oneKeyDocument(did, id, { type: 'Multikey', publicKeyMultibase: id })
  if (method === 'jwk') {
    return oneKeyDocument(did, '0', { type: 'JsonWebKey', publicKeyJwk: JSON.parse(Buffer.from(id, 'base64url')) })
  }
  if (method !== 'web') throw new Error(`unsupported DID method in ${did}`)
  // Only loopback hosts are reachable, so did:web always resolves over http.
  const document = await getJson(`http://${decodeURIComponent(id)}/${path.join('/') || '.well-known'}/did.json`)
  if (document.id !== did) throw new Error(`DID document has id ${document.id}, expected ${did}`)
  return document
}

// Returns the verification method a DID URL names, if its DID lets it make assertions.
export async function assertionMethod(didUrl) {
  const [did] = didUrl.split('#')
  const document = await resolveDid(did)
  const matches = (entry) => [didUrl, didUrl.slice(did.length)].includes(entry.id ?? entry)
  const listed = document.assertionMethod?.find(matches)
  const method = listed?.id ? listed : listed && document.verificationMethod?.find(matches)
  if (!method) throw new Error(`${didUrl} is not an assertionMethod of ${did}`)
  return { ...method, id: didUrl }
}

export async function jwkOf(method) {
  if (method.publicKeyJwk) return method.publicKeyJwk
  const multikey = await multikeyLibrary(method.publicKeyMultibase?.startsWith('z6Mk'))
  return multikey.toJwk({ keyPair: await multikey.from({ publicKeyMultibase: method.publicKeyMultibase }) })
}

async function webKeys(issuer) {
  const { origin, pathname } = new URL(issuer)
  const metadata = await getJson(`${origin}/.well-known/jwt-vc-issuer${pathname.replace(/\/$/, '')}`)
  if (metadata.issuer !== issuer) throw new Error(`jwt-vc-issuer metadata names ${metadata.issuer}, expected ${issuer}`)
  if (!metadata.jwks === !metadata.jwks_uri) throw new Error('jwt-vc-issuer metadata needs exactly one of jwks, jwks_uri')
  return createLocalJWKSet(metadata.jwks ?? (await getJson(metadata.jwks_uri)))
}

// A jose key resolver that yields only keys belonging to the given issuer.
export const keysOf = (issuer) => async (header) => {
  if (typeof issuer !== 'string') throw new Error('the JWT names no issuer (iss)')
  if (!issuer.startsWith('did:')) return (await webKeys(issuer))(header)
  const kid = header.kid?.startsWith('#') ? issuer + header.kid : header.kid
  if (!kid?.startsWith(`${issuer}#`)) throw new Error(`kid ${header.kid} is not a key of ${issuer}`)
  return importJWK(await jwkOf(await assertionMethod(kid)), header.alg)
}
