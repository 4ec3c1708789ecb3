// For each format: how dcql sees a credential, and how it is presented.
import { base64url, decodeJwt } from 'jose'
import { hash, signJwt } from './holder.mjs'
import { multikeyLibrary } from './keys.mjs'

const FAULTS = ['other-audience', 'other-nonce', 'wrong-holder-key', 'altered-disclosure', 'ignore-query', 'replay']
const ALTERED = 'altered by the holder'

const now = () => Math.floor(Date.now() / 1000)
const encode = (value) => base64url.encode(JSON.stringify(value))

function alterSubject(document) {
  const name = Object.keys(document.credentialSubject).find((key) => key !== 'id')
  if (!name) throw new Error('there is no claim to alter')
  return { ...document, credentialSubject: { ...document.credentialSubject, [name]: ALTERED } }
}

const DISCLOSURE_FAULTS = {
  'omit-claim': ([, ...rest]) => rest,
  'repeated-disclosure': (all) => [...all, all[0]],
  'altered-disclosure': ([first, ...rest]) => [encode(JSON.parse(Buffer.from(first, 'base64url')).with(-1, ALTERED)), ...rest],
}

const sdJwt = {
  faults: [...FAULTS, ...Object.keys(DISCLOSURE_FAULTS)],
  describe: ({ format, claims }) => ({ credential_format: format, vct: claims.vct, claims }),
  async present(credential, { holder, audience, nonce, claims, fault }) {
    const { SDJwtVcInstance } = await import('@sd-jwt/sd-jwt-vc')
    const frame = Object.fromEntries(Object.keys(claims).map((name) => [name, true]))
    const [jwt, ...chosen] = (await new SDJwtVcInstance({ hasher: hash }).present(credential, frame)).split('~').slice(0, -1)
    const tamper = DISCLOSURE_FAULTS[fault]
    if (tamper && !chosen.length) throw new Error(`${fault} needs a query that asks for a claim`)
    // The binding is made after tampering, so that the disclosures are the only fault.
    const disclosed = [jwt, ...(tamper ? tamper(chosen) : chosen), ''].join('~')
    const binding = { iat: now(), aud: audience, nonce, sd_hash: base64url.encode(hash(disclosed, 'sha-256')) }
    return disclosed + (await signJwt(holder, { typ: 'kb+jwt' }, binding))
  },
}

const jwtVc = {
  faults: FAULTS,
  describe: ({ format, credential, types }) => ({ credential_format: format, type: types, claims: decodeJwt(credential).vc }),
  present(credential, { holder, audience, nonce, fault }) {
    const parts = credential.split('.')
    const payload = decodeJwt(credential)
    if (fault === 'altered-disclosure') parts[1] = encode({ ...payload, vc: alterSubject(payload.vc) })
    const vp = {
      '@context': ['https://www.w3.org/2018/credentials/v1'],
      type: ['VerifiablePresentation'],
      verifiableCredential: [parts.join('.')],
    }
    return signJwt(holder, { typ: 'JWT', kid: holder.kid }, { iss: holder.did, aud: audience, nonce, iat: now(), vp })
  },
}

const ldpVc = {
  faults: FAULTS,
  async describe({ format, credential }) {
    const [{ default: jsonld }, { documentLoader }] = await Promise.all([import('jsonld'), import('./w3c.mjs')])
    const [expanded] = await jsonld.expand(credential, { documentLoader })
    return { credential_format: format, type: expanded['@type'], claims: credential }
  },
  async present(credential, { holder, audience, nonce, fault }) {
    const isEd25519 = holder.alg === 'EdDSA'
    const [{ signPresentation }, { DataIntegrityProof }, { documentLoader }, { cryptosuite }, multikey] = await Promise.all([
      import('@digitalbazaar/vc'),
      import('@digitalbazaar/data-integrity'),
      import('./w3c.mjs'),
      isEd25519 ? import('@digitalbazaar/eddsa-rdfc-2022-cryptosuite') : import('@digitalbazaar/ecdsa-rdfc-2019-cryptosuite'),
      multikeyLibrary(isEd25519),
    ])
    const key = await multikey.fromJwk({ jwk: holder.privateJwk, secretKey: true, id: holder.kid, controller: holder.did })
    const presentation = {
      '@context': ['https://www.w3.org/ns/credentials/v2'],
      type: ['VerifiablePresentation'],
      holder: holder.did,
      verifiableCredential: [fault === 'altered-disclosure' ? alterSubject(credential) : credential],
    }
    const suite = new DataIntegrityProof({ cryptosuite, signer: key.signer() })
    return signPresentation({ presentation, suite, challenge: nonce, domain: audience, documentLoader })
  },
}

export const PRESENTERS = { 'dc+sd-jwt': sdJwt, 'vc+sd-jwt': sdJwt, jwt_vc_json: jwtVc, ldp_vc: ldpVc }
