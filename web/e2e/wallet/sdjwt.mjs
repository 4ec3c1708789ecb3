// Verifies SD-JWT credentials and their Token Status List entry.
import { SDJwtVcInstance } from '@sd-jwt/sd-jwt-vc'
import { calculateJwkThumbprint, compactVerify, decodeJwt } from 'jose'
import { hash } from './holder.mjs'
import { keysOf } from './keys.mjs'

const STATUS_NAMES = ['valid', 'revoked', 'suspended']

export async function verifySdJwt(typ, credential, holder) {
  if (!credential.endsWith('~')) throw new Error('an issued SD-JWT must end with "~"')
  const { iss } = decodeJwt(credential.split('~')[0])
  let statusValue
  const library = new SDJwtVcInstance({
    hasher: hash,
    // Checks the status list token too, so the same issuer must have signed both.
    verifier: async (data, signature) => Boolean(await compactVerify(`${data}.${signature}`, keysOf(iss))),
    statusValidator: async (value) => { statusValue = value },
  })
  const { header, payload } = await library.verify(credential)
  if (header.typ !== typ) throw new Error(`typ is ${header.typ}, expected ${typ}`)
  if (typeof payload.vct !== 'string') throw new Error('vct is missing')
  if (!payload.cnf?.jwk || (await calculateJwkThumbprint(payload.cnf.jwk)) !== (await calculateJwkThumbprint(holder.publicJwk))) {
    throw new Error('holder binding: cnf.jwk is not the wallet key')
  }
  const status = payload.status ? STATUS_NAMES[statusValue] : 'valid'
  if (!status) throw new Error(`unknown status ${statusValue} for ${JSON.stringify(payload.status)}`)
  return { issuer: iss, types: [payload.vct], claims: payload, status, statusChecked: Boolean(payload.status) }
}
