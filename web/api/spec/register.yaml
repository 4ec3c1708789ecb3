openapi: 3.0.3
info:
  title: Register
  version: "1"
  description: >-
    The record of who holds what. A grant counts only while its status is active.
    Admins may call everything. Issuers reach the types in their scopes, and never change their own. Auditors read.
    Lists take page, limit, sortBy and filters as the credential offers API's do. Days are written 2027-03-13, in the organisation's time zone.
security:
  - bearer: []
tags:
  - name: Grants
  - name: Standing
paths:
  /api/v1/grants:
    get:
      tags: [Grants]
      summary: List grants
      description: The newest first, with the exact total.
      parameters:
        - { name: page, in: query, description: From 1., schema: { type: integer, default: 1 } }
        - { name: limit, in: query, description: A larger value counts as 100., schema: { type: integer, default: 20 } }
        - { name: sortBy, in: query, description: "column:ASC or column:DESC. It can be repeated.", schema: &texts { type: array, items: { type: string } } }
        - { name: search, in: query, description: "Words in the holder's account: its name, email or external id.", schema: &text { type: string } }
        - { name: filter.id, in: query, schema: *texts }
        - { name: filter.personId, in: query, schema: *texts }
        - { name: filter.holderName, in: query, description: Without regard to case., schema: *texts }
        - { name: filter.type, in: query, description: The type's value., schema: *texts }
        - { name: filter.status, in: query, description: "As in $in:active,suspended.", schema: *texts }
        - { name: filter.obtainedOn, in: query, schema: *texts }
        - { name: filter.lastDay, in: query, description: "As in $lte:2027-03-31.", schema: *texts }
        - { name: filter.awardedBy, in: query, description: Without regard to case., schema: *texts }
        - { name: filter.number, in: query, schema: *texts }
        - { name: filter.createdAt, in: query, schema: *texts }
      responses:
        "200":
          description: One page of grants.
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [data, meta, links]
                properties:
                  data: &grantList { type: array, items: { $ref: "#/components/schemas/Grant" } }
                  meta: { type: object, description: "itemsPerPage, totalItems, currentPage, totalPages, sortBy and filter." }
                  links: { type: object, description: "current, and where there are such pages first, previous, next and last." }
        "400": &refused { $ref: "#/components/responses/Refused" }
        "401": *refused
        "403": *refused
        "422": *refused
  /api/v1/grants/{grant_id}:
    parameters: &grantId
      - { name: grant_id, in: path, required: true, schema: &uuid { type: string, format: uuid } }
    get:
      tags: [Grants]
      summary: Get a grant
      responses:
        "200": &grant
          description: The grant.
          content: { application/json: { schema: { $ref: "#/components/schemas/Grant" } } }
        "401": *refused
        "403": *refused
        "404": *refused
    patch:
      tags: [Grants]
      summary: Correct a grant
      description: >-
        Changes only what is sent; null clears a fact or a claim. The grant keeps its id and its public link, and the audit trail keeps
        what it said before. Every signed copy is revoked, and the holder is mailed a fresh one. A last day in the past makes it expired.
        It is 400 if nothing is different, and 409 for a grant that is revoked or superseded.
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [reason]
              properties:
                reason: &reason { type: string, maxLength: 1000 }
                notify: &notify { type: boolean, default: true, description: Whether the holder is mailed. }
                holderName: *text
                obtainedOn: &day { type: string, format: date }
                lastDay: &maybeDay { type: string, format: date, nullable: true }
                awardedBy: &maybeText { type: string, nullable: true }
                number: *maybeText
                claims: &claims { type: object, additionalProperties: true, description: By claim name. }
      responses: &oneGrant { "200": *grant, "400": *refused, "401": *refused, "403": *refused, "404": *refused, "409": *refused }
  /api/v1/grants/{grant_id}/suspend:
    parameters: *grantId
    post:
      tags: [Standing]
      summary: Suspend a grant
      description: >-
        It stops counting, and keeps its place: no request, offer or poster can give its holder the type meanwhile.
        SD-JWT copies read as suspended, and W3C copies are revoked. It is 409 unless the grant is active.
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [reason]
              properties:
                reason: *reason
                until: &until { type: string, format: date, description: "The last day of the suspension. Without one, it lasts until it is reinstated." }
                notify: *notify
      responses: *oneGrant
  /api/v1/grants/{grant_id}/reinstate:
    parameters: *grantId
    post:
      tags: [Standing]
      summary: End a suspension
      description: The grant keeps its dates. SD-JWT copies are valid again, and the holder of a W3C copy is mailed a fresh one.
      requestBody: &optionalReason
        content: { application/json: { schema: { type: object, properties: { reason: *reason, notify: *notify } } } }
      responses: *oneGrant
  /api/v1/grants/{grant_id}/revoke:
    parameters: *grantId
    post:
      tags: [Standing]
      summary: Revoke a grant
      description: Ends every signed copy, and the holder's unclaimed offers of the type at any address they have had.
      requestBody: *optionalReason
      responses: *oneGrant
  /api/v1/grants/{grant_id}/restore:
    parameters: *grantId
    post:
      tags: [Standing]
      summary: Restore a mistaken revocation
      description: >-
        Answers with a new grant that has the old one's facts. The revoked grant and its copies stay revoked, its public link leads
        to the new one, and the holder is mailed a fresh copy. It is 409 if they have another grant of the type.
      requestBody:
        content: { application/json: { schema: { type: object, required: [reason], properties: { reason: *reason, notify: *notify } } } }
      responses: *oneGrant
  /api/v1/grants/suspend:
    post:
      tags: [Standing]
      summary: Suspend many grants
      description: All or none.
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [grantIds, reason]
              properties: { grantIds: &ids { type: array, minItems: 1, maxItems: 10000, items: *uuid }, reason: *reason, until: *until, notify: *notify }
      responses: &manyGrants
        "200":
          description: The grants, in the order given.
          content: { application/json: { schema: *grantList } }
        "400": *refused
        "401": *refused
        "403": *refused
        "404": *refused
        "409": *refused
        "413": *refused
        "422": *refused
  /api/v1/grants/revoke:
    post:
      tags: [Standing]
      summary: Revoke many grants
      description: All or none.
      requestBody:
        content:
          application/json:
            schema: { type: object, required: [grantIds], properties: { grantIds: *ids, reason: *reason, notify: *notify } }
      responses: *manyGrants
components:
  securitySchemes:
    bearer: { type: http, scheme: bearer, bearerFormat: JWT }
  responses:
    Refused:
      description: The call was refused, and changed nothing.
      content:
        application/json:
          schema:
            type: object
            additionalProperties: false
            required: [statusCode, error, message]
            properties: { statusCode: { type: integer }, error: *text, message: *text }
  schemas:
    Grant:
      type: object
      additionalProperties: false
      required: [id, personId, holderName, type, status, obtainedOn, lastDay, awardedBy, number, claims, organisationProfileId, createdAt]
      properties:
        id: *uuid
        personId: *uuid
        holderName: { type: string, description: "Fixed when the grant is made, whatever the account is later called. Empty if none was known." }
        type: { type: string, description: The type's value. }
        status: { type: string, enum: [active, suspended, revoked, expired, superseded] }
        obtainedOn: *day
        lastDay: { type: string, format: date, nullable: true, description: Null if it never expires. }
        awardedBy: { type: string, nullable: true, description: "An outside body. The organisation has then checked the credential, not awarded it." }
        number: *maybeText
        claims: *claims
        organisationProfileId: *uuid
        createdAt: &time { type: string, format: date-time }
        renews: { type: string, format: uuid, description: The grant that it superseded. }
        restores: { type: string, format: uuid, description: The revoked grant that it restores. }
        suspendedAt: *time
        suspendedUntil: *day
        suspensionReason: *text
        revokedAt: *time
        revocationReason: *text
