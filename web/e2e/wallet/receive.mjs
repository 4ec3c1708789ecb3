// The OpenID4VCI pre-authorized code flow, spoken by @openid4vc/openid4vci.
import { clientAuthenticationAnonymous, setGlobalConfig } from '@openid4vc/oauth2'
import { Openid4vciClient } from '@openid4vc/openid4vci'
import { callbacksOf, newHolder } from './holder.mjs'

setGlobalConfig({ allowInsecureUrls: true })

// The library reads drafts 13 and 14 alike. Draft 15 is what 1.0 metadata
// looks like without credential_metadata, so it is taken for a mistake.
const VERSIONS = { V1: '1.0', Draft14: 'draft13', Draft11: 'draft11' }

export async function receive(offerUri, { txCode, alg, binding }) {
  const holder = await newHolder(alg, binding)
  const client = new Openid4vciClient({
    callbacks: { ...callbacksOf(holder), clientAuthentication: clientAuthenticationAnonymous() },
  })

  const credentialOffer = await client.resolveCredentialOffer(offerUri)
  const issuerMetadata = await client.resolveIssuerMetadata(credentialOffer.credential_issuer)
  const version = VERSIONS[issuerMetadata.originalDraftVersion]
  if (!version) throw new Error(`metadata reads as ${issuerMetadata.originalDraftVersion}: 1.0 needs credential_metadata`)
  const [credentialConfigurationId] = credentialOffer.credential_configuration_ids
  const configuration = issuerMetadata.knownCredentialConfigurations[credentialConfigurationId]
  if (!configuration) {
    throw new Error(`configuration ${credentialConfigurationId} is absent or lacks vct / credential_definition fields`)
  }

  const { accessTokenResponse: token } =
    await client.retrievePreAuthorizedCodeAccessTokenFromOffer({ credentialOffer, issuerMetadata, txCode })
  const session = { issuerMetadata, credentialConfigurationId, accessToken: token.access_token }
  const current = version === '1.0'
  const { c_nonce: nonce } = current ? await client.requestNonce({ issuerMetadata }) : token
  if (!nonce) throw new Error('the issuer gave no c_nonce')
  const signer = (binding ? binding === 'jwk' : configuration.format.endsWith('+sd-jwt'))
    ? { method: 'jwk', alg: holder.alg, publicJwk: holder.publicJwk }
    : { method: 'did', alg: holder.alg, didUrl: holder.kid }
  const { jwt } = await client.createCredentialRequestJwtProof({ ...session, signer, nonce })
  const proof = current ? { proofs: { jwt: [jwt] } } : { proof: { proof_type: 'jwt', jwt } }
  const { credentialResponse } = await client.retrieveCredentials({ ...session, ...proof })
  const credential = current ? credentialResponse.credentials?.[0]?.credential : credentialResponse.credential
  if (!credential) throw new Error(`the credential response has no ${current ? 'credentials[0].' : ''}credential`)

  async function notify(event) {
    const notificationId = credentialResponse.notification_id
    if (!notificationId) throw new Error('the credential response has no notification_id')
    await client.sendNotification({ ...session, notification: { notificationId, event } })
  }
  return { version, configuration, credential, holder, notify }
}
