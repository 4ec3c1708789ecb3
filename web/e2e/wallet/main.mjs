// The wallet's commands. Each line of standard input is {id, command, input},
// and is answered by a line {id, result} or {id, error: {message, code}}.
// One process serves many commands, because loading the libraries is slow.
import { createInterface } from 'node:readline'
import './net.mjs'

const COMMANDS = {
  claim: async (input) => (await import('./claim.mjs')).claim(input),
  check: async (input) => (await import('./claim.mjs')).check(input),
  present: async (input) => (await import('./present.mjs')).present(input),
  'verify-decision': async (input) => (await import('./decision.mjs')).verifyDecision(input),
  'verify-badge': async (input) => (await import('./badge.mjs')).verifyBadge(input),
  'open-webhook': async (input) => (await import('./webhook.mjs')).openWebhook(input),
}

// The libraries keep the useful message in causes, error lists and JSON-LD events.
function reasons(error) {
  if (!error) return []
  const event = error.details?.event
  const inner = [error.cause, error.details?.cause, ...(error.errors ?? [])].flatMap(reasons)
  return [error.message, ...(event ? [`${event.message} ${JSON.stringify(event.details)}`] : []), ...inner]
}

const protocolCode = (error) => error.errorResponse?.error ?? error.response?.credentialErrorResponseResult?.data?.error

async function answer({ id, command, input }) {
  try {
    if (!Object.hasOwn(COMMANDS, command)) throw new Error(`the command must be one of ${Object.keys(COMMANDS)}`)
    return { id, result: await COMMANDS[command](input) }
  } catch (error) {
    return { id, error: { message: [...new Set(reasons(error))].join(': '), code: protocolCode(error) } }
  }
}

createInterface({ input: process.stdin }).on('line', async (line) => {
  process.stdout.write(`${JSON.stringify(await answer(JSON.parse(line)))}\n`)
})
