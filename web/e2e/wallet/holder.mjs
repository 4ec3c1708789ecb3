// The holder's key pair, as plain JSON so that it can be saved with a credential.
import { createHash, randomBytes } from 'node:crypto'
import { exportJWK, generateKeyPair, importJWK, SignJWT } from 'jose'
import { didJwk, multikeyLibrary } from './keys.mjs'
import { loopbackFetch } from './net.mjs'

export async function newHolder(alg = 'ES256', binding = 'did:jwk') {
  const { privateKey } = await generateKeyPair(alg, { extractable: true })
  const { kty, crv, x, y, d } = await exportJWK(privateKey)
  const publicJwk = { kty, crv, x, ...(y && { y }) }
  const holder = { alg, publicJwk, privateJwk: { ...publicJwk, d } }
  if (binding !== 'did:key') return { ...holder, did: didJwk(publicJwk), kid: `${didJwk(publicJwk)}#0` }
  const { publicKeyMultibase: id } = await (await multikeyLibrary(alg === 'EdDSA')).fromJwk({ jwk: publicJwk })
  return { ...holder, did: `did:key:${id}`, kid: `did:key:${id}#${id}` }
}

export const signJwt = async (holder, header, payload) =>
  new SignJWT(payload).setProtectedHeader({ ...header, alg: holder.alg }).sign(await importJWK(holder.privateJwk, holder.alg))

export const hash = (data, alg) =>
  createHash(alg.replace('-', '')).update(typeof data === 'string' ? data : Buffer.from(data)).digest()

// What the OpenID4VC clients need from their host.
export const callbacksOf = (holder) => ({
  fetch: loopbackFetch,
  generateRandom: (length) => randomBytes(length),
  hash,
  signJwt: async (_signer, { header, payload }) => ({ jwt: await signJwt(holder, header, payload), signerJwk: holder.publicJwk }),
})
