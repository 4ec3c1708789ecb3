// Verifies each proof of a decision event's credential with the Digital Bazaar libraries.
import { createPublicKey, verify } from 'node:crypto'
import { DataIntegrityProof } from '@digitalbazaar/data-integrity'
import { cryptosuite } from '@digitalbazaar/eddsa-rdfc-2022-cryptosuite'
import { decode } from 'base58-universal'
import canonicalize from 'canonicalize'
import jsigs from 'jsonld-signatures'
import { hash } from './holder.mjs'
import { assertionMethod, jwkOf } from './keys.mjs'
import { documentLoader, openLdp, statusOf } from './w3c.mjs'

// The proof goes in alone, because the library is content with any one of a set.
async function checkProof(role, controller, credential) {
  const proof = credential.proof.find((p) => p.verificationMethod.startsWith(`${controller}#`))
  if (!proof) throw new Error(`the ${role}'s proof is missing`)
  const { verified, error } = await jsigs.verify({ ...credential, proof }, {
    documentLoader,
    suite: new DataIntegrityProof({ cryptosuite }),
    purpose: new jsigs.purposes.AssertionProofPurpose(),
  })
  if (!verified) throw new Error(`the ${role}'s proof fails`, { cause: error })

  const key = createPublicKey({ format: 'jwk', key: await jwkOf(await assertionMethod(proof.verificationMethod)) })
  const action = Buffer.from([credential.id, proof.actionType, proof.createdAt].join('\n'))
  if (!proof.actionProof.startsWith('z') || !verify(null, action, key, decode(proof.actionProof.slice(1)))) {
    throw new Error(`the ${role}'s actionProof fails`)
  }
  return proof.actionType
}

function checkHashes(items = []) {
  for (const { label, value, hash: given, fields } of items) {
    if (given !== `sha256:${hash(canonicalize(value), 'sha256').toString('hex')}`) throw new Error(`the hash of ${label} is wrong`)
    checkHashes(fields)
  }
}

export async function verifyDecision(event) {
  const credential = event.credential ?? event
  if (credential.proof?.length !== 2) throw new Error('a decision has a set of two proofs')
  const { issuer, credentialSubject: subject } = credential
  const outcomes = await Promise.allSettled([checkProof('issuer', issuer, credential), checkProof('person', subject.id, credential)])
  const failures = outcomes.filter((outcome) => outcome.reason).map((outcome) => outcome.reason)
  if (failures.length) throw new AggregateError(failures, 'the decision does not verify')

  const [action, personAction] = outcomes.map((outcome) => outcome.value)
  if (action !== personAction) throw new Error('the proofs disagree about the action')
  if (event.credential && (event.action !== action || event.issuerDid !== issuer || event.user.did !== subject.id)) {
    throw new Error('the event disagrees with its credential')
  }
  checkHashes(subject.data)
  await openLdp(credential)
  return { issuer, subject: subject.id, action, status: await statusOf(credential), statusChecked: Boolean(credential.credentialStatus) }
}
