openapi: 3.0.3
info:
  title: Webhooks and verification
  version: "1"
  description: >-
    Webhook endpoints and their delivery logs, the signed record of each decision on an offer, and two ways to check
    a credential: by its text, or by asking a wallet to present it.
security:
  - bearer: []
tags:
  - { name: Webhooks, description: For admins. }
  - { name: Decisions, description: For staff who may read the credential's type. }
  - { name: Verification }
paths:
  /api/v1/webhooks:
    get:
      tags: [Webhooks]
      summary: List the endpoints
      responses:
        "200":
          description: All of them, the oldest first.
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [data, meta]
                properties:
                  data: { type: array, items: { $ref: "#/components/schemas/Webhook" } }
                  meta: &meta { $ref: "#/components/schemas/Meta" }
        "401": &refused { $ref: "#/components/responses/Refused" }
        "403": *refused
    post:
      tags: [Webhooks]
      summary: Add an endpoint
      description: >-
        url and events are required. A private or loopback address is 400 unless the server allows private targets.
        The access style carries only access_credential. An organisation can have 20 endpoints.
      requestBody: &webhookBody
        content: { application/json: { schema: { $ref: "#/components/schemas/WebhookInput" } } }
      responses:
        "201": &withSecret
          description: The endpoint with its secret, which is shown this once.
          content: { application/json: { schema: { allOf: [{ $ref: "#/components/schemas/Webhook" }, { required: [secret] }] } } }
        "400": *refused
        "401": *refused
        "403": *refused
        "413": *refused
        "422": *refused
  /api/v1/webhooks/{id}:
    parameters:
      - &id { name: id, in: path, required: true, schema: { type: string } }
    get:
      tags: [Webhooks]
      summary: Read an endpoint
      responses: &webhookResponses
        "200": &webhook
          description: The endpoint.
          content: { application/json: { schema: { $ref: "#/components/schemas/Webhook" } } }
        "401": *refused
        "403": *refused
        "404": *refused
    patch:
      tags: [Webhooks]
      summary: Change an endpoint's address or events
      description: Changes only the fields that are sent. The style cannot change.
      requestBody: *webhookBody
      responses: { "200": *webhook, "400": *refused, "401": *refused, "403": *refused, "404": *refused, "413": *refused, "422": *refused }
    delete:
      tags: [Webhooks]
      summary: Delete an endpoint
      description: Its log goes with it, and what waits is not sent.
      responses: { "204": { description: Deleted. }, "401": *refused, "403": *refused, "404": *refused }
  /api/v1/webhooks/{id}/rotate:
    parameters: [*id]
    post:
      tags: [Webhooks]
      summary: Replace the secret
      description: The standard style signs with the old secret too for 24 hours. The other styles change at once.
      responses: { "200": *withSecret, "401": *refused, "403": *refused, "404": *refused }
  /api/v1/webhooks/{id}/pause:
    parameters: [*id]
    post:
      tags: [Webhooks]
      summary: Pause an endpoint
      description: Its deliveries are held, for up to 30 days.
      responses: *webhookResponses
  /api/v1/webhooks/{id}/resume:
    parameters: [*id]
    post:
      tags: [Webhooks]
      summary: Resume an endpoint
      description: The deliveries that were held are sent.
      responses: *webhookResponses
  /api/v1/webhooks/{id}/test:
    parameters: [*id]
    post:
      tags: [Webhooks]
      summary: Send a test
      description: Queues the event webhook.test, which is tried once. A paused endpoint is 409.
      responses: &queued
        "200": &delivery
          description: The delivery.
          content: { application/json: { schema: { $ref: "#/components/schemas/Delivery" } } }
        "401": *refused
        "403": *refused
        "404": *refused
        "409": *refused
  /api/v1/webhooks/{id}/deliveries:
    parameters: [*id]
    get:
      tags: [Webhooks]
      summary: Read the delivery log
      parameters:
        - { name: status, in: query, schema: { type: string, enum: [pending, held, delivered, failed] } }
        - &page { name: page, in: query, schema: { type: integer, minimum: 1, default: 1 } }
        - &limit { name: limit, in: query, schema: { type: integer, minimum: 1, maximum: 100, default: 20 } }
      responses:
        "200":
          description: The last 30 days, the newest first.
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [data, meta]
                properties:
                  data: { type: array, items: { $ref: "#/components/schemas/Delivery" } }
                  meta: *meta
        "400": *refused
        "401": *refused
        "403": *refused
        "404": *refused
  /api/v1/webhooks/{id}/deliveries/{deliveryId}:
    parameters:
      - *id
      - &deliveryId { name: deliveryId, in: path, required: true, schema: { type: string } }
    get:
      tags: [Webhooks]
      summary: Read a delivery with its payload
      responses: { "200": *delivery, "401": *refused, "403": *refused, "404": *refused }
  /api/v1/webhooks/{id}/deliveries/{deliveryId}/resend:
    parameters: [*id, *deliveryId]
    post:
      tags: [Webhooks]
      summary: Send a delivery again
      description: It keeps its id and starts its attempts afresh. A paused endpoint, or an invitation's link, is 409.
      responses: *queued
  /v1/credentials/{id}:
    parameters:
      - &decisionId { name: id, in: path, required: true, description: "The credential's UUID, or the id of the offer.", schema: { type: string } }
    get:
      tags: [Decisions]
      summary: Read a decision's credential
      description: This is the getEndpoint of a decision event.
      responses:
        "200":
          description: The credential, as it is in the event.
          content: { application/json: { schema: { $ref: "#/components/schemas/DecisionCredential" } } }
        "401": *refused
        "403": *refused
        "404": *refused
  /v1/credentials/{id}/event:
    parameters: [*decisionId]
    get:
      tags: [Decisions]
      summary: Read a whole decision event
      responses:
        "200":
          description: The body of the webhook "credential", byte for byte.
          content: { application/json: { schema: { $ref: "#/components/schemas/DecisionEvent" } } }
        "401": *refused
        "403": *refused
        "404": *refused
  /api/v1/verify:
    post:
      tags: [Verification]
      summary: Check a credential or a decision event
      description: >-
        Without a token, any organisation of this installation counts as an issuer, and the verdict names which.
        With one, only the token's organisation does. Nothing is fetched from the network.
      security: [{}, { bearer: [] }]
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [credential]
              properties:
                credential:
                  description: An SD-JWT or JWT as a string; an ldp_vc, a decision event or its credential as an object or a string.
                  oneOf: [{ type: string }, { type: object }]
      responses:
        "200":
          description: The verdict, whether good or bad.
          content: { application/json: { schema: { $ref: "#/components/schemas/Verdict" } } }
        "400": *refused
        "401": *refused
        "403": *refused
        "413": *refused
        "422": *refused
        "429": *refused
  /api/v1/checks:
    get:
      tags: [Verification]
      summary: List the checks
      description: Those that an invitation started appear once a wallet has answered.
      parameters:
        - { name: status, in: query, schema: { type: string, enum: [waiting, verified, refused, expired] } }
        - { name: invitationId, in: query, schema: { type: string } }
        - *page
        - *limit
      responses:
        "200":
          description: The newest first.
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [data, meta]
                properties:
                  data: { type: array, items: { $ref: "#/components/schemas/Check" } }
                  meta: *meta
        "400": *refused
        "401": *refused
        "403": *refused
    post:
      tags: [Verification]
      summary: Ask a wallet to present a credential
      description: Show requestUri as a QR code. It can be answered for ten minutes.
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                credentialType: { type: string, description: A type's value. }
                claims: { type: array, items: { type: string }, description: The names of the claims to ask for. }
                dcqlQuery: { type: object, description: A DCQL query in place of the two above. One for several types needs an admin. }
      responses:
        "201": &check
          description: The check.
          content: { application/json: { schema: { $ref: "#/components/schemas/Check" } } }
        "400": *refused
        "401": *refused
        "403": *refused
        "404": *refused
        "413": *refused
        "422": *refused
  /api/v1/checks/{id}:
    parameters: [*id]
    get:
      tags: [Verification]
      summary: Read a check's result
      responses: { "200": *check, "401": *refused, "403": *refused, "404": *refused }
components:
  securitySchemes:
    bearer: { type: http, scheme: bearer, bearerFormat: JWT }
  responses:
    Refused:
      description: The call was refused; the message says why.
      content:
        application/json:
          schema:
            type: object
            additionalProperties: false
            required: [statusCode, error, message]
            properties: { statusCode: { type: integer }, error: { type: string }, message: { type: string } }
  schemas:
    Meta:
      type: object
      additionalProperties: false
      required: [itemsPerPage, totalItems, currentPage, totalPages]
      properties: { itemsPerPage: { type: integer }, totalItems: { type: integer }, currentPage: { type: integer }, totalPages: { type: integer } }
    WebhookInput:
      type: object
      properties:
        url: { type: string }
        events: &events
          type: array
          items:
            type: string
            enum: [credential, grant.created, grant.revoked, grant.expired, grant.suspended, grant.reinstated, grant.corrected, grant.restored,
              request.created, request.updated, request.decided, batch.completed, presentation.verified, access_credential, invitation.delivery]
        style: &style { type: string, enum: [standard, encrypted, access], default: standard }
    Webhook:
      type: object
      additionalProperties: false
      required: [id, url, events, style, paused, pauseReason, lastSucceededAt, lastFailedAt, createdAt]
      properties:
        id: { type: string }
        url: { type: string }
        events: *events
        style: *style
        paused: { type: boolean }
        pauseReason: { type: string, nullable: true, enum: [by_admin, failing, gone, null] }
        lastSucceededAt: &maybeTime { type: string, format: date-time, nullable: true }
        lastFailedAt: *maybeTime
        createdAt: &time { type: string, format: date-time }
        secret: { type: string, description: Only when it has just been made. }
        salt: { type: string, description: "With secret, for the encrypted style." }
        signingSecret: { type: string, description: "With secret, for the encrypted style: the key of X-Signature." }
    Delivery:
      type: object
      additionalProperties: false
      required: [id, event, status, attempts, nextAttemptAt, acknowledgedAt, createdAt]
      properties:
        id: { type: string, description: The webhook-id header of every attempt. }
        event: { type: string }
        status: { type: string, enum: [pending, held, delivered, failed] }
        attempts:
          type: array
          description: The newest first.
          items:
            type: object
            additionalProperties: false
            required: [at, durationMs, statusCode, response, error]
            properties:
              at: *time
              durationMs: { type: integer }
              statusCode: { type: integer, nullable: true }
              response: { type: string, description: "The first 2,000 bytes of the answer." }
              error: { type: string, nullable: true, description: Why there was no answer. }
        nextAttemptAt: *maybeTime
        acknowledgedAt: *maybeTime
        createdAt: *time
        payload: { description: "Only when one delivery is read, and never for an invitation's link." }
    DecisionEvent:
      type: object
      additionalProperties: false
      required: [eventType, requestId, issuerDid, user, decisionDate, action, credential]
      properties:
        eventType: { type: string, enum: [credential] }
        requestId: { type: string, description: The offer's id. }
        internalId: { type: string, description: The offer's internalId. }
        issuerDid: { type: string }
        user:
          type: object
          additionalProperties: false
          required: [contact, did]
          properties:
            contact: { type: string, description: "Their email, or empty." }
            did: { type: string }
            internalId: { type: string, description: Their external id. }
        decisionDate: *time
        action: &action { type: string, enum: [accept, reject] }
        credential: { $ref: "#/components/schemas/DecisionCredential" }
    DecisionCredential:
      type: object
      additionalProperties: false
      required: ["@context", id, type, issuer, validFrom, credentialSubject, credentialStatus, getEndpoint, proof]
      properties:
        "@context": { type: array, items: { type: string } }
        id: { type: string }
        type: { type: array, items: { type: string } }
        issuer: { type: string }
        validFrom: *time
        validUntil: *time
        credentialSubject:
          type: object
          additionalProperties: false
          required: [id, credentialType, data]
          properties:
            id: { type: string }
            credentialType: { type: string }
            data: { type: array, items: { $ref: "#/components/schemas/DataItem" } }
        credentialStatus: { type: object, description: A Bitstring Status List entry. }
        getEndpoint: { type: string }
        proof:
          type: array
          description: "The issuer's proof, and one by the key that Laurel keeps for the person."
          minItems: 2
          maxItems: 2
          items:
            type: object
            additionalProperties: false
            required: [type, cryptosuite, proofPurpose, verificationMethod, proofValue, actionType, actionProof, created, createdAt]
            properties:
              type: { type: string, enum: [DataIntegrityProof] }
              cryptosuite: { type: string, enum: [eddsa-rdfc-2022] }
              proofPurpose: { type: string, enum: [assertionMethod] }
              verificationMethod: { type: string }
              proofValue: { type: string }
              actionType: *action
              actionProof: { type: string }
              created: *time
              createdAt: *time
    DataItem:
      type: object
      additionalProperties: false
      required: [label, type, value, hash, hidden]
      properties:
        label: { type: string }
        type: { type: string, enum: [string, number, boolean, object, array, date, pdf] }
        value: {}
        hash: { type: string, pattern: "^sha256:[0-9a-f]{64}$" }
        description: { type: string, description: The claim's name. }
        hidden: { type: boolean }
        fields: { type: array, description: "An object's members, as items of this same shape.", items: { type: object } }
    Verdict:
      type: object
      additionalProperties: false
      required: [valid, verdict, checks, issuer, organisation, credential]
      properties:
        valid: { type: boolean }
        verdict: { type: string, enum: [valid, revoked, suspended, expired, not_yet_valid, declined, other_issuer, invalid] }
        checks:
          type: array
          minItems: 4
          maxItems: 4
          items:
            type: object
            additionalProperties: false
            required: [name, result, detail]
            properties:
              name: { type: string, enum: [signature, issuer, dates, status] }
              result: { type: string, enum: [passed, failed, skipped] }
              code: { type: string, description: Why it failed. }
              detail: { type: string }
        issuer: { type: string, nullable: true, description: As the credential names it. }
        organisation:
          type: object
          nullable: true
          description: Null unless the signature is good.
          additionalProperties: false
          required: [slug, name]
          properties: { slug: { type: string }, name: { type: string } }
        credential:
          type: object
          nullable: true
          description: Null unless the signature is good.
          additionalProperties: false
          required: [format, type, label, holder, issuedAt, expiresAt, claims]
          properties:
            format: &format { type: string, enum: [dc+sd-jwt, jwt_vc_json, ldp_vc] }
            action: *action
            type: { type: string }
            label: { type: string }
            holder: { type: string, description: A DID. }
            issuedAt: *time
            expiresAt: *maybeTime
            claims: { type: object, description: Without the hidden ones. }
            holderName: { type: string, description: This and the next three are left out unless the copy discloses them. }
            obtainedOn: { type: string, format: date }
            awardedBy: { type: string }
            number: { type: string }
    Check:
      type: object
      additionalProperties: false
      required: [id, status, credentialType, invitationId, requestUri, refusal, credentials, createdAt, expiresAt, answeredAt]
      properties:
        id: { type: string }
        status: { type: string, enum: [waiting, verified, refused, expired] }
        credentialType: { type: string, nullable: true }
        invitationId: { type: string, nullable: true }
        requestUri: { type: string, nullable: true, description: "The openid4vp:// request, while it can be answered. Never shown to an auditor." }
        refusal:
          type: object
          nullable: true
          additionalProperties: false
          required: [code, message]
          properties: { code: { type: string }, message: { type: string } }
        credentials:
          type: array
          items:
            type: object
            additionalProperties: false
            required: [grantId, credentialType, format, person, claims]
            properties:
              grantId: { type: string }
              credentialType: { type: string }
              format: *format
              person:
                type: object
                additionalProperties: false
                required: [id, userId, name]
                properties: { id: { type: string }, userId: { type: string }, name: { type: string }, email: { type: string } }
              holderName: { type: string, description: "The name on the credential, whatever its holder's account is now called." }
              claims: { type: object, description: Those that were asked for. }
        createdAt: *time
        expiresAt: *time
        answeredAt: *maybeTime
