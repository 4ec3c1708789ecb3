// An OpenID4VP 1.0 holder, on @openid4vc/openid4vp and dcql, that can be told to misbehave.
import { setGlobalConfig } from '@openid4vc/oauth2'
import { Openid4vpClient } from '@openid4vc/openid4vp'
import { DcqlQuery } from 'dcql'
import { compactVerify, importJWK } from 'jose'
import { callbacksOf, newHolder } from './holder.mjs'
import { assertionMethod, jwkOf } from './keys.mjs'
import { PRESENTERS } from './presenters.mjs'

setGlobalConfig({ allowInsecureUrls: true })

async function verifyJwt(signer, { compact }) {
  if (signer.method !== 'did') throw new Error('a signed request must name its key by a DID URL')
  const signerJwk = await jwkOf(await assertionMethod(signer.didUrl))
  await compactVerify(compact, await importJWK(signerJwk, signer.alg))
  return { verified: true, signerJwk }
}

// Returns the id of the query that the credential answers, and the claims it asks for.
function match(request, credential, fault) {
  const query = DcqlQuery.parse(request)
  DcqlQuery.validate(query)
  if (fault === 'ignore-query') return { id: query.credentials[0].id, claims: credential.claims }
  const result = DcqlQuery.query(query, [{ ...credential, cryptographic_holder_binding: true }])
  if (!result.can_be_satisfied) throw new Error(`the credential does not match the query ${JSON.stringify(request)}`)
  const [id, { valid_credentials: [valid] }] = Object.entries(result.credential_matches).find(([, m]) => m.success)
  const asksForClaims = query.credentials.find((c) => c.id === id).claims
  return { id, claims: asksForClaims ? valid.claims.valid_claim_sets[0].output : {} }
}

export async function present({ requestUri, saved, fault }) {
  const presenter = PRESENTERS[saved.format]
  if (!presenter) throw new Error(`unsupported format ${saved.format}`)
  if (fault && !presenter.faults.includes(fault)) throw new Error(`${fault} does not apply to ${saved.format}`)

  const client = new Openid4vpClient({ callbacks: { ...callbacksOf(saved.holder), verifyJwt } })
  const { params } = client.parseOpenid4vpAuthorizationRequest({ authorizationRequest: requestUri })
  const { authorizationRequestPayload: request, dcql } =
    await client.resolveOpenId4vpAuthorizationRequest({ authorizationRequestPayload: params, responseMode: { type: 'direct_post' } })
  if (request.response_mode !== 'direct_post' || !dcql) throw new Error('the request must use direct_post and dcql_query')

  const { id, claims } = match(dcql.query, await presenter.describe(saved), fault)
  // The impostor keeps the holder's name, so only the signature gives it away.
  const { privateJwk } = fault === 'wrong-holder-key' ? await newHolder(saved.holder.alg) : saved.holder
  const presentation = await presenter.present(saved.credential, {
    holder: { ...saved.holder, privateJwk },
    audience: fault === 'other-audience' ? 'redirect_uri:https://verifier.example.org/response' : request.client_id,
    nonce: fault === 'other-nonce' ? 'the-nonce-of-another-request' : request.nonce,
    claims,
    fault,
  })
  const vpToken = { [id]: [presentation] }
  const { authorizationResponsePayload } = await client.createOpenid4vpAuthorizationResponse({
    authorizationRequestPayload: request,
    authorizationResponsePayload: { vp_token: vpToken },
  })

  async function submit() {
    const { response } =
      await client.submitOpenid4vpAuthorizationResponse({ authorizationRequestPayload: request, authorizationResponsePayload })
    return { status: response.status, body: await response.text(), vpToken }
  }
  const first = await submit()
  if (fault !== 'replay') return first
  if (first.status !== 200) throw new Error(`nothing to replay: the verifier answered ${first.status} ${first.body}`)
  return submit()
}
