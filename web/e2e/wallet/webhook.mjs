// Opens a webhook of the "encrypted" style as its receiver would, with node:crypto alone.
import { createDecipheriv, createHmac, pbkdf2Sync } from 'node:crypto'

const bytes = (text) => Buffer.from(text, 'base64')

export function openWebhook({ body, timestamp, signature, secret, salt, signingSecret }) {
  if (!/^\d{13}$/.test(timestamp)) throw new Error('X-Timestamp is not in milliseconds')
  if (createHmac('sha256', signingSecret).update(`${timestamp}.${body}`).digest('hex') !== signature) {
    throw new Error('X-Signature does not match')
  }
  const { iv, data, tag } = JSON.parse(body)
  // Receivers that sign what they have parsed get the same bytes only if it was compact.
  if (JSON.stringify({ iv, data, tag }) !== body) throw new Error('the body is not compact {iv, data, tag}')
  const key = pbkdf2Sync(bytes(secret), salt, 10_000, 32, 'sha256')
  const decipher = createDecipheriv('aes-256-gcm', key, bytes(iv), { authTagLength: 16 }).setAuthTag(bytes(tag))
  return Buffer.concat([decipher.update(bytes(data)), decipher.final()]).toString()
}
