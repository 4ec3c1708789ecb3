// Verifies jwt_vc_json and ldp_vc credentials and their Bitstring Status List entries.
import * as credentialsContext from '@digitalbazaar/credentials-context'
import { DataIntegrityProof } from '@digitalbazaar/data-integrity'
import dataIntegrityContext from '@digitalbazaar/data-integrity-context'
import { cryptosuite } from '@digitalbazaar/eddsa-rdfc-2022-cryptosuite'
import multikeyContext from '@digitalbazaar/multikey-context'
import * as securityContext from '@digitalbazaar/security-context'
import * as vc from '@digitalbazaar/vc'
import { checkStatus, decodeList } from '@digitalbazaar/vc-bitstring-status-list'
import * as statusContext from '@digitalbazaar/vc-bitstring-status-list-context'
import didContext from 'did-context'
import { decodeJwt, jwtVerify } from 'jose'
import { assertionMethod, keysOf, resolveDid } from './keys.mjs'
import { getJson, getText } from './net.mjs'

const MIN_LIST_BITS = 131_072
const contexts = new Map(
  [credentialsContext, dataIntegrityContext, multikeyContext, securityContext, statusContext, didContext]
    .flatMap((module) => [...module.contexts]),
)

async function load(url) {
  if (contexts.has(url)) return contexts.get(url)
  if (!url.startsWith('did:')) return getJson(url)
  if (!url.includes('#')) return resolveDid(url)
  return { '@context': multikeyContext.CONTEXT_URL, ...(await assertionMethod(url)) }
}

export const documentLoader = async (url) => ({ contextUrl: null, documentUrl: url, document: await load(url) })

const issuerOf = (document) => document.issuer?.id ?? document.issuer

export async function openLdp(credential) {
  const result = await vc.verifyCredential({
    credential,
    documentLoader,
    suite: new DataIntegrityProof({ cryptosuite }),
    checkStatus: async () => ({ verified: true }), // statusOf() reads the lists afterwards
  })
  if (!result.verified) throw new Error('Data Integrity verification failed', { cause: result.error })
  return credential
}

// Accepts the VC 1.1 encoding (a "vc" claim) and the VC 2.0 one (the payload is the credential).
async function openJwt(jwt) {
  const unverified = decodeJwt(jwt)
  const issuer = unverified.iss ?? issuerOf(unverified.vc ?? unverified)
  const { payload } = await jwtVerify(jwt, keysOf(issuer))
  if (payload.status) throw new Error('a Token Status List claim on a W3C credential is not supported')
  const document = { issuer, ...(payload.vc ?? payload) }
  if (issuerOf(document) !== issuer) throw new Error('iss and vc.issuer differ')
  const subject = document.credentialSubject
  if (payload.sub && subject?.id && subject.id !== payload.sub) throw new Error('sub and credentialSubject.id differ')
  if (payload.sub) document.credentialSubject = { id: payload.sub, ...subject }
  if (payload.vc && payload.nbf) document.issuanceDate ??= new Date(payload.nbf * 1000).toISOString()
  vc._checkCredential({ credential: document })
  return document
}

async function loadStatusList(url) {
  const body = (await getText(url, 'application/vc, application/vc+jwt, application/json, */*')).trim()
  const document = await (body.startsWith('{') ? openLdp(JSON.parse(body)) : openJwt(body))
  const { length } = await decodeList(document.credentialSubject)
  if (length < MIN_LIST_BITS) throw new Error(`status list has ${length} bits, fewer than ${MIN_LIST_BITS}`)
  return { document }
}

export async function statusOf(credential) {
  if (!credential.credentialStatus) return 'valid'
  const { verified, results, error } = await checkStatus({
    credential,
    documentLoader: loadStatusList,
    verifyBitstringStatusListCredential: false, // loadStatusList() did, for either encoding
  })
  if (!verified) throw new Error('status check failed', { cause: error })
  const isSet = (purpose) => results.some((r) => r.status && r.credentialStatus.statusPurpose === purpose)
  return isSet('revocation') ? 'revoked' : isSet('suspension') ? 'suspended' : 'valid'
}

async function judge(document, holder) {
  const claims = document.credentialSubject
  if (claims.id !== holder.did) throw new Error(`holder binding: subject ${claims.id} is not the wallet's DID`)
  const status = await statusOf(document)
  const statusChecked = Boolean(document.credentialStatus)
  return { issuer: issuerOf(document), types: [document.type].flat(), claims, status, statusChecked }
}

export async function verifyJwtVc(credential, holder) {
  if (!decodeJwt(credential).vc) throw new Error('jwt_vc_json needs a "vc" claim')
  return judge(await openJwt(credential), holder)
}

export async function verifyLdpVc(credential, holder) {
  if (typeof credential !== 'object') throw new Error('ldp_vc must be a JSON object, not a string')
  return judge(await openLdp(credential), holder)
}
