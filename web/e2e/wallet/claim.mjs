// Claims a credential as a wallet would, and verifies it.
// A revoked or suspended credential is a result; anything unverifiable is an error.

const VERIFIERS = {
  'dc+sd-jwt': async (...args) => (await import('./sdjwt.mjs')).verifySdJwt('dc+sd-jwt', ...args),
  'vc+sd-jwt': async (...args) => (await import('./sdjwt.mjs')).verifySdJwt('vc+sd-jwt', ...args),
  jwt_vc_json: async (...args) => (await import('./w3c.mjs')).verifyJwtVc(...args),
  ldp_vc: async (...args) => (await import('./w3c.mjs')).verifyLdpVc(...args),
}

export async function check({ version, format, credential, holder }) {
  if (!Object.hasOwn(VERIFIERS, format)) throw new Error(`unsupported format ${format}`)
  return { version, format, ...(await VERIFIERS[format](credential, holder)), holder, credential }
}

export async function claim({ offerUri, notify: event, ...options }) {
  const { receive } = await import('./receive.mjs')
  const { configuration, notify, ...received } = await receive(offerUri, options)
  const result = await check({ format: configuration.format, ...received })
  const promised = configuration.credential_definition?.type ?? [configuration.vct]
  const missing = promised.filter((type) => !result.types.includes(type))
  if (missing.length) throw new Error(`the credential lacks the advertised type ${missing}`)
  if (event) await notify(event)
  return result
}
